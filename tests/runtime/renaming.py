"""Makes an installed library look like a later version, in which some private names have changed."""

import os
import re
import sys
from importlib.machinery import ExtensionFileLoader, SourceFileLoader
from pathlib import Path
from types import ModuleType


def with_renamed(library, *names):
    """The environment for a process in which the library has other names, as it has in every descendant."""
    from tests.support import ROOT

    folder = Path("renamed").absolute()
    folder.mkdir(exist_ok=True)
    (folder / "sitecustomize.py").write_text(f"import {__name__} as it; it.rename({library!r}, {names!r})")
    path = [str(folder), str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}


def rename(library, names):
    """Rename throughout the library as it is imported, so that it goes on working. No file is changed."""
    # A name in quotes is that of an environment variable, which stays.
    pattern = re.compile(rf'\b({"|".join(names)})\b(?!")'.encode())
    get_code, exec_module = SourceFileLoader.get_code, ExtensionFileLoader.exec_module

    def get_renamed_code(loader, module):
        if module.partition(".")[0] == library:
            source = loader.get_data(loader.path)
            if any(name.encode() in source for name in names):
                return loader.source_to_code(pattern.sub(rb"\1_renamed", source), loader.path)
        return get_code(loader, module)

    def exec_and_rename(loader, module):
        exec_module(loader, module)
        if module.__name__.partition(".")[0] == library and vars(module).keys() & names:
            # Compiled code looks its own names up, so importers get a copy.
            seen = sys.modules[module.__name__] = ModuleType(module.__name__)
            vars(seen).update(
                {name + "_renamed" * (name in names): one for name, one in vars(module).items()}
            )

    SourceFileLoader.get_code, ExtensionFileLoader.exec_module = get_renamed_code, exec_and_rename
