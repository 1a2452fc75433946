"""Print an invented graph that is too large to be measured pair by pair: 8,000 people in eight districts.

Run `python examples/town.py > town.csv`.
"""

import numpy as np

PEOPLE, DISTRICTS, TIES, LOCAL_SHARE = 8000, 8, 60_000, 0.85


def main() -> None:
    rng = np.random.default_rng(0)
    size = PEOPLE // DISTRICTS
    appeal = np.minimum(1 + rng.pareto(2, size), 30)
    districts = rng.integers(DISTRICTS, size=(TIES, 2))
    local = rng.random(TIES) < LOCAL_SHARE
    districts[local, 1] = districts[local, 0]
    ends = districts * size + rng.choice(size, (TIES, 2), p=appeal / appeal.sum())
    pairs = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]]), axis=0)
    print("source,target", *(f"{first},{second}" for first, second in pairs), sep="\n")


if __name__ == "__main__":
    main()
