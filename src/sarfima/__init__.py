"""Long-memory and seasonal time series, and their aggregates.

The names in ``__all__`` are the public interface; every submodule but ``errors``, ``plots`` and
``sktime`` is private. Each name loads on first use, so that ``sarfima --help`` imports no numerical
library. ``__init__.pyi`` lists them, for the loader and for type checkers alike.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
