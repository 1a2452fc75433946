import pytest

from raymotif.runtime.start import running_ray


@pytest.fixture(scope="module")
def local_ray():
    """One Ray for the tests of a module. Its settings are in the environment meanwhile, so not for longer."""
    with running_ray("local"):
        yield
