"""The option `--seed-offset N`, which runs the tests with other draws from every seed.

A seed does not fix a chain's path across processors, so a statistical test must hold for any seed.
Only this process is shifted: a test that compares it with a command or with Ray needs the offset 0.
"""

from functools import partial

import numpy as np
import pytest
from numpy.random import PCG64, Generator


def pytest_addoption(parser):
    parser.addoption(
        "--seed-offset",
        type=int,
        default=0,
        metavar="N",
        help="give the noise, the chains and the tests' own generators other draws for each N",
    )


def pytest_configure(config):
    # Before collection, since modules draw their graphs on import.
    patches = pytest.MonkeyPatch()
    config.add_cleanup(patches.undo)
    shift_seeds(patches, config.getoption("seed_offset"))


def shift_seeds(patches, offset):
    """Start every new generator `offset` long jumps further along the stream of its seed."""
    if offset:
        patches.setattr(np.random, "PCG64", partial(_shifted_bits, offset))
        patches.setattr(np.random, "default_rng", partial(_shifted_generator, offset))


def _shifted_bits(offset, seed=None):
    return PCG64(seed).jumped(offset)


def _shifted_generator(offset, seed=None):
    return seed if isinstance(seed, Generator) else Generator(_shifted_bits(offset, seed))
