"""The planted faults still fit the source, and their benchmark tells a catch from a crash."""

import pytest

from benchmarks.fault_list import FAULTS, Fault
from benchmarks.faults import catcher, require_passing, with_fault
from tests.support import ROOT


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_each_fault_fits_the_source_exactly_once_and_names_its_tests(fault):
    source = (ROOT / "raymotif" / fault.file).read_text("utf-8")
    assert with_fault(fault, source) != source
    assert {(ROOT / test).is_file() for test in fault.tests.split()} == {True}


def test_the_faults_have_names_of_their_own():
    assert len({fault.name for fault in FAULTS}) == len(FAULTS)


@pytest.mark.parametrize("source", ["b = 1", "a = 1\na = 1"])
def test_a_stale_fault_is_refused(source):
    with pytest.raises(ValueError, match="must stand once"):
        with_fault(Fault("stale", "any.py", "a = 1", "a = 2", ""), source)


def test_only_a_failed_assertion_on_the_copy_is_a_catch(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    (tmp_path / "raymotif").mkdir()
    (tmp_path / "raymotif/__init__.py").write_text("def scale():\n    return 1 + 0\n")
    (tmp_path / "benchmarks").symlink_to(ROOT / "benchmarks")
    (tmp_path / "test_it.py").write_text("import raymotif\ndef test():\n    assert raymotif.scale() == 1\n")
    caught = [
        catcher(Fault("any", "__init__.py", "1 + 0", wrong, ""), tmp_path, ["test_it.py"])
        for wrong in ("1 + 1", "1 / 0", "1 - 0")
    ]
    assert caught == ["test_it.py::test", None, None]
    require_passing(tmp_path, ["test_it.py"])
    (tmp_path / "raymotif/__init__.py").unlink()  # now the installed package is the one that is found
    with pytest.raises(SystemExit, match="not the copy"):
        require_passing(tmp_path, ["test_it.py"])
