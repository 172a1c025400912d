"""The exact likelihood of sums of a series, or of some of its values, in the series' own model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sarfima.errors import DataError, ModelError
from sarfima.estimation.design import Design
from sarfima.estimation.exact import GaussianLikelihood
from sarfima.estimation.periodogram import fourier_frequencies, power
from sarfima.estimation.sample import Sample
from sarfima.estimation.space import Space
from sarfima.kernels.types import Floats, Integers
from sarfima.models.base import Model
from sarfima.processes.contrasts import Contrasts, WeightedContrasts
from sarfima.processes.gaps import Gaps
from sarfima.processes.solvers.dense import DenseSolver, SumsSolver
from sarfima.series.limits import MAX_UNEVEN, MAX_WEIGHTED_CELLS


@dataclass(frozen=True)
class Sums:
    """Each total covers a series from its start up to its stop. NaN is an unknown total.

    Attributes:
        weights: By which each value of the series counts.
    """

    totals: Floats
    starts: Integers
    stops: Integers
    weights: Floats

    def __getitem__(self, which: slice | Integers) -> "Sums":
        return Sums(self.totals[which], self.starts[which], self.stops[which], self.weights)

    @property
    def known(self) -> Integers:
        return np.flatnonzero(~np.isnan(self.totals))

    @property
    def size(self) -> int:
        return self.weights.size

    @property
    def weighted(self) -> bool:
        return bool((self.weights != 1).any())

    @property
    def even(self) -> bool:
        spaced = not (np.ptp(np.diff(self.starts)) or np.ptp(self.stops - self.starts))
        return spaced and not self.weighted

    def gaps(self, differences: Mapping[int, int]) -> Gaps:
        if (self.stops - self.starts).max() > 1:
            edges = np.r_[self.starts, self.stops[-1]]
            return Gaps.of_sums(self.totals, edges, self.weights, differences)
        levels = np.full(self.size, np.nan)
        levels[self.starts] = self.totals / self.weights[self.starts]
        return Gaps.of(levels, differences)

    def check_identifies(self, model: Model) -> None:
        """A season needs intervals that start at different points of its cycle; a seasonal
        difference needs them to start at every point."""
        step = int(np.gcd.reduce(np.diff(self.starts)))
        for period in {*model.factor_periods, *model.differences} - {1}:
            differenced = period in model.differences
            if step % period == 0 or (differenced and math.gcd(step, period) > 1):
                raise ModelError(
                    f"Values given every {step} steps cannot identify a season of {period}"
                    + " with a seasonal difference" * differenced
                    + ". Leave it out of the model, and give an indicator that has the season, "
                    "as exog."
                )
            if differenced and not self.even:
                raise ModelError(
                    f"A seasonal difference, at {period}, needs even intervals and errors that are "
                    "not proportional. Leave it out, and give an indicator that has the season."
                )
        if self.weighted and self.known.size * self.size > MAX_WEIGHTED_CELLS:
            raise DataError(
                f"With proportional errors, the given values times the finer ones may number "
                f"{MAX_WEIGHTED_CELLS:,}. Split a shorter stretch, or use proportional=False."
            )
        if not self.even and self.known.size > MAX_UNEVEN:
            raise DataError(
                f"{self.known.size:,} uneven intervals are past the limit of {MAX_UNEVEN:,}. "
                "Split a shorter stretch."
            )


class SumsLikelihood(GaussianLikelihood):
    """That of the sums' contrasts. `design` and `exog` belong to the finer series."""

    def __init__(
        self, space: Space, sums: Sums, design: Design, exog: Floats, fixed: Mapping[str, float],
        restricted: bool,
    ) -> None:  # fmt: skip
        differences = space.model.differences
        self.contrasts: Contrasts | WeightedContrasts
        if sums.even:
            width = int(sums.stops[0] - sums.starts[0])
            self.contrasts = Contrasts.of_even(sums.starts, width, differences)
            gaps = Gaps.of(sums.totals, differences)
        else:
            known, order = sums[sums.known], differences.get(1, 0)
            if sums.weighted:
                self.contrasts = WeightedContrasts(known.starts, known.stops, sums.weights, order)
            else:
                self.contrasts = Contrasts.of_uneven(known.starts, known.stops, order)
            gaps = Gaps.of(self.contrasts.of(sums.gaps(differences).values[None])[0], {})
        rows = self.contrasts.of(fine := design.rows(0, sums.size, exog))
        _check_regressors(design.names, fine, rows, fixed)
        sample = Sample.regressed(gaps, rows, design.names, fixed, sums.totals)
        inner = sample.solver() if sums.even else DenseSolver(sample.residuals, sample.regressors)
        solver = SumsSolver(self.contrasts, inner)
        super().__init__(space, sample, restricted, solver, self.contrasts.size)

    def pilot(self) -> None:
        """The sums' periodogram is not that of the model's series."""

    def starts(self, usual: Floats) -> Floats:
        """The model may guess from that periodogram, at the finer series' frequencies."""
        residuals = self.sample.residuals
        frequencies = fourier_frequencies(residuals.size) * residuals.size / self.contrasts.size
        periodogram = power(residuals, slice(1, frequencies.size + 1))
        return (
            self.space.guessed_starts(usual, frequencies, periodogram)
            if frequencies.size > 2
            else usual
        )


def _check_regressors(
    names: tuple[str, ...], fine: Floats, rows: Floats, fixed: Mapping[str, float]
) -> None:
    for name, own, summed in zip(names, fine, rows, strict=True):
        if name not in fixed and np.abs(summed).max() <= 1e-9 * np.abs(own).max():
            raise DataError(
                f"The indicator {name!r} adds up to the same in every interval, so the series "
                "says nothing of its effect. Give one whose totals vary, or fix its coefficient."
            )
