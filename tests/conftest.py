import signal
import uuid
from types import SimpleNamespace

import pytest

import raymotif
from raymotif.cli import main
from raymotif.runtime.start import running_ray
from tests.support import community_graph, write_edges


@pytest.fixture(scope="session", autouse=True)
def state_of_the_session(tmp_path_factory):
    """For fixtures of a wider scope than `state`."""
    with pytest.MonkeyPatch.context() as patched:
        patched.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell makes its background jobs ignore it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def state(tmp_path_factory):
    """Where unfinished releases are kept: never the real home, and never with those of another test."""
    folder = tmp_path_factory.getbasetemp() / f"state-{uuid.uuid4().hex}"
    with pytest.MonkeyPatch.context() as patched:
        patched.setenv("XDG_STATE_HOME", str(folder))
        yield folder


@pytest.fixture(scope="module")
def local_ray():
    """One Ray for the tests of a module. Its settings are in the environment meanwhile, so not for longer."""
    with running_ray("local"):
        yield


@pytest.fixture
def command(capsys):
    """Runs `raymotif` in this process, which saves a second a call. Text is split at spaces."""

    def run(*arguments):
        words = [
            word for part in arguments for word in (part.split() if isinstance(part, str) else [str(part)])
        ]
        with pytest.raises(SystemExit) as ending:
            main(words)
        shown = capsys.readouterr()
        return SimpleNamespace(returncode=ending.value.code or 0, stdout=shown.out, stderr=shown.err)

    return run


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """The current folder, with graph.csv and a ledger.db that allows the dataset "graph" ε = 5."""
    monkeypatch.chdir(tmp_path)
    write_edges(community_graph(30), "graph.csv")
    raymotif.ledger_init("ledger.db", "graph", 5, delta=1e-5)
    return tmp_path
