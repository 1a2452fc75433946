"""Differentially private synthetic graphs that keep triangle-motif cuts."""

import lazy_loader

__version__ = "0.1.0"

# The names of `__init__.pyi` load on first use: every Ray worker imports this package, and needs few of them.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
