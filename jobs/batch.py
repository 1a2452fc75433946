"""A batch as a Ray job. It takes the arguments of `raymotif batch`:

ray job submit --working-dir jobs -- python batch.py manifest.toml
"""

import sys

from raymotif.cli import main

if __name__ == "__main__":
    main(["batch", *sys.argv[1:]])
