import numpy as np
import pytest

from raymotif.privacy.noise import Noise
from tests.seed_offset import shift_seeds


def first_draws(offset):
    """Of the noise, of a chain and of a test's own generator."""
    with pytest.MonkeyPatch.context() as patches:
        shift_seeds(patches, offset)
        (chain,) = np.random.SeedSequence(0).spawn(1)
        generators = np.random.default_rng(chain), np.random.default_rng(0)
        return [Noise(0).stream("pairs").uniform(1)[0], *(generator.random() for generator in generators)]


def test_each_offset_gives_its_own_draws_and_repeats_them():
    assert len({*first_draws(101), *first_draws(102), *first_draws(0)}) == 9
    assert first_draws(101) == first_draws(101)
