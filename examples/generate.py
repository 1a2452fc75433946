"""Write the invented data that the manual uses.

communities.csv has 300 members of six clubs, with uneven popularity. survey.csv and roster.csv are a school.
Run `python examples/generate.py`. The seeds are fixed, so the files come out the same.
"""

from pathlib import Path

import numpy as np
from survey import invent_school

CLUB_SIZES = {"chess": 70, "choir": 60, "drama": 50, "garden": 45, "rowing": 40, "tennis": 35}


def main() -> None:
    rng = np.random.default_rng(0)
    ids = [f"{club}-{number:02}" for club, size in CLUB_SIZES.items() for number in range(size)]
    clubs = np.repeat(np.arange(len(CLUB_SIZES)), list(CLUB_SIZES.values()))
    popularity = rng.normal(0, 0.7, len(ids))
    first, second = np.triu_indices(len(ids), 1)
    logit = popularity[first] + popularity[second] + np.where(clubs[first] == clubs[second], 0, -5)
    linked = rng.random(len(logit)) < 1 / (1 + np.exp(-logit))
    rows = [f"{ids[i]},{ids[j]}\n" for i, j in zip(first[linked], second[linked], strict=True)]
    Path(__file__).with_name("communities.csv").write_text("source,target\n" + "".join(rows))
    invent_school(Path(__file__).parent)


if __name__ == "__main__":
    main()
