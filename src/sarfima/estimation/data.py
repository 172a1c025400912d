"""A user's data, as one model sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sarfima.estimation.design import Design
from sarfima.estimation.sample import Sample
from sarfima.estimation.transforms import BoxCox
from sarfima.kernels.types import Floats
from sarfima.processes.filters import lags_lost
from sarfima.processes.gaps import Gaps
from sarfima.series.values import Observed

_LARGEST = 1e150  # Its square is finite.


@dataclass(frozen=True)
class Data:
    """The series with its regressors and transform.

    Attributes:
        exog: The user's regressors, a row each. They may be NaN where the series is.
        skip: Values at the start that the likelihood leaves out, so that models with different
            differences describe the same observations.
        floor: A value that no forecast, limit, fill or path goes below.
        capped_mean: Keep the back-transformed mean of a forecast within reach of the data.
        cached: Keep the samples, for the many models that `auto` fits to the same data.
    """

    observed: Observed
    exog: Floats
    design: Design
    transform: BoxCox | None
    skip: int = 0
    floor: float | None = None
    capped_mean: bool = False
    cached: bool = False

    @cached_property
    def levels(self) -> Floats:
        values = self.observed.values
        return values if self.transform is None else self.transform.forward(values)

    def original(self, levels: Floats) -> Floats:
        """Transformed values on the series' own scale, and not below its floor."""
        values = levels if self.transform is None else self.transform.inverse(levels)
        if self.capped_mean:
            values = np.minimum(values, _LARGEST)
        return values if self.floor is None else np.maximum(values, self.floor)

    @property
    def first(self) -> int:
        """The position of the first value that the likelihood describes."""
        return self.skip + lags_lost(self.design.differences)

    @cached_property
    def log_jacobian(self) -> float:
        """What turns a log-likelihood of the transformed series into one of the series."""
        if self.transform is None:
            return 0.0
        values = self.observed.values[self.skip :]
        return self.transform.log_jacobian(values[~np.isnan(values)][self.first - self.skip :])

    def differenced(self) -> tuple[Gaps, Floats]:
        """The series from `skip` on, and the design's rows for its differences."""
        return self._differenced if self.cached else self._difference()

    def sample(self, fixed: Mapping[str, float]) -> Sample:
        if not self.cached:
            return self._sample(fixed)
        held = tuple((name, fixed[name]) for name in self.design.names if name in fixed)
        if held not in self._samples:
            self._samples[held] = self._sample(fixed)
        return self._samples[held]

    def _sample(self, fixed: Mapping[str, float]) -> Sample:
        design = self.design
        return Sample.regressed(*self.differenced(), design.names, fixed, self.levels, design)

    def _difference(self) -> tuple[Gaps, Floats]:
        gaps = Gaps.of(self.levels[self.skip :], self.design.differences)
        return gaps, self.design.rows(self.skip, self.levels.size, self.exog)

    @cached_property
    def _differenced(self) -> tuple[Gaps, Floats]:
        return self._difference()

    @cached_property
    def _samples(self) -> dict[tuple[tuple[str, float], ...], Sample]:
        return {}
