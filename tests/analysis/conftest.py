import sys
from types import SimpleNamespace

import pytest

from raymotif.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Run `raymotif` in this process and in a fresh folder, which saves the imports of a new one."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["raymotif", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err)

    return run
