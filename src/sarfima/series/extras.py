"""Packages that only some features need."""

from importlib import import_module
from types import ModuleType

from sarfima.errors import SarfimaError


class MissingExtraError(SarfimaError, ImportError):
    """An optional package is not installed."""


def extra(module: str, feature: str) -> ModuleType:
    """Import a module of an optional package, or say how to get it."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        wanted = package if package == "polars" else f"'sarfima[{package}]'"
        raise MissingExtraError(
            f"{feature} needs {package}, which is not installed: pip install {wanted}"
        ) from error
