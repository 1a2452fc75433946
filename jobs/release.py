"""One release as a Ray job. It takes the arguments of `raymotif release`:

ray job submit --working-dir jobs -- python release.py /data/graph.csv --epsilon 2 --output /data/out.csv
"""

import sys

from raymotif.cli import main

if __name__ == "__main__":
    main(["release", *sys.argv[1:]])
