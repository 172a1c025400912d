"""The errors and warnings that the library raises."""


class SarfimaError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class DataError(SarfimaError):
    """A series or a regressor cannot be used as it is."""


class ModelError(SarfimaError):
    """A model, a parameter value or an option is not valid."""


class FileFormatError(SarfimaError):
    """A file cannot be read, or can be read in more than one way."""


class SarfimaWarning(UserWarning):
    """The base of the library's warnings."""


class BoundaryWarning(SarfimaWarning):
    """An estimate lies at the edge of the stationary and invertible region.

    Attributes:
        finding: The fact alone, without what follows from it or what to try.
    """

    def __init__(self, *message: object, finding: str = "") -> None:
        super().__init__(*message)
        self.finding = finding or str(self)


class ConvergenceWarning(SarfimaWarning):
    """A search stopped before it found an optimum."""


class CancellationWarning(SarfimaWarning):
    """Roots of an ARMA form cancel or nearly vanish, so its parameters are hard to identify."""


class DataWarning(SarfimaWarning):
    """The data were usable, but something in them deserves a look."""
