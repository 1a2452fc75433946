"""From a friendship survey and its roster to a pseudonymous release, its mixing table and its statement.

Run `python examples/survey.py FOLDER`. The school is invented, and its files are made in that folder first.
"""

import csv
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import raymotif

CLASSES, CLASS_SIZE, NOMINATIONS = ("7A", "7B", "8A", "8B", "9A", "9B"), 28, 8


def invent_school(folder: Path) -> None:
    """Pupils mostly name classmates, then others of their year, and prefer their own gender."""
    rng = np.random.default_rng(0)
    classes = np.repeat(CLASSES, CLASS_SIZE)
    years, genders = np.array([name[0] for name in classes]), rng.choice(["F", "M"], len(classes))
    numbers = 410_000 + rng.choice(9000, len(classes), replace=False)
    diagnoses = rng.choice(["", "asthma", "dyslexia"], len(classes), p=[0.8, 0.1, 0.1])
    roster = zip(numbers, classes, genders, diagnoses, strict=True)
    save(folder / "roster.csv", ["pupil_no", "class", "gender", "diagnosis"], roster)

    liking = np.exp(2.5 * same(classes) + 2 * same(years) + same(genders))
    np.fill_diagonal(liking, 0)
    answers = [
        [number, *rng.choice(numbers, rng.integers(5, NOMINATIONS + 1), replace=False, p=row / row.sum())]
        for number, row in zip(numbers, liking, strict=True)
    ]
    header = ["pupil_no", *(f"friend{k + 1}" for k in range(NOMINATIONS))]
    save(folder / "survey.csv", header, (row + [""] * (len(header) - len(row)) for row in answers))


def same(values: np.ndarray) -> np.ndarray:
    return values[:, None] == values


def save(path: Path, header: list[str], rows: Iterable[Iterable[object]]) -> None:
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def publish(folder: Path, **options: object) -> None:
    """Only the folder `public` may leave the school."""
    public = folder / "public"
    public.mkdir(exist_ok=True)
    release = raymotif.release(
        folder / "survey.csv",
        epsilon=2,
        vertices=folder / "roster.csv",
        attributes=["class", "gender"],  # and not the diagnosis
        pseudonyms=folder / "key.csv",
        output=public / "friends.csv",
        **options,
    )
    (public / "statement.md").write_text(raymotif.statement(release), "utf-8")
    print(raymotif.mixing(release, "class"))


def main(folder: Path, **options: object) -> None:
    folder.mkdir(parents=True)  # a new one, so that no real roster is overwritten
    invent_school(folder)
    publish(folder, **options)


if __name__ == "__main__":
    if len(sys.argv) != 2 or Path(sys.argv[1]).exists():
        sys.exit("Give the name of a folder that does not exist yet: python examples/survey.py FOLDER")
    main(Path(sys.argv[1]))
