"""Reading and writing graphs."""

import lazy_loader

# The names of `__init__.pyi` load on first use, so that `raymotif --help` stays quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
