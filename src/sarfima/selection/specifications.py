"""The choices that Whittle's likelihood cannot compare: the mean, and the differences."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sarfima.inference.solution import Solution
from sarfima.models.sarfima import Sarfima
from sarfima.models.seasonal import Season
from sarfima.preprocessing.periods import GIVEN, SHORT_PERIOD
from sarfima.selection.preparing import is_intermittent
from sarfima.selection.trials import Means, Trials, information_criteria


@dataclass(frozen=True)
class Specification:
    r: int
    seasonal_means: Means = ()
    seasonal_difference: int | None = None
    seasonal: bool = True
    line: bool = False

    def __str__(self) -> str:
        counts = " and ".join(str(count) for _, count in self.seasonal_means)
        words = ["no season"] * (not self.seasonal) + ["a line"] * self.line
        words += [f"seasonal means ({counts} harmonics)"] * bool(counts)
        words += [[], ["a difference"], ["two differences"]][self.r]
        words += ["a seasonal difference"] * bool(self.seasonal_difference)
        return " and ".join(words) or "no difference"

    @property
    def trend(self) -> str:
        return "ct" if self.line else "c" if self.r + bool(self.seasonal_difference) < 2 else "n"


def all_specifications(trials: Trials) -> Iterator[Specification]:
    profiles, lengths = _profiles(trials), trials.lengths
    # Only seasonal means can follow the local clock.
    by_lag = trials.data.design.clock is None or not any(profiles)
    wanders = not is_intermittent(trials.data.observed.values)
    for r in (0, 1) if wanders else (0,):
        if by_lag:
            yield Specification(r)
        if lengths and trials.periods[0].reason != GIVEN:
            yield Specification(r, seasonal=False)
        yield from (Specification(r, means) for means in profiles if means)
        if by_lag and wanders:
            cycles = [s for s in lengths[-2:] if 4 * s <= trials.count]
            yield from (Specification(r, seasonal_difference=s) for s in cycles)
    if wanders:
        yield Specification(0, profiles[0], line=True)


def main_specifications(trials: Trials) -> Iterator[Specification]:
    """A few, one of which describes most series well enough to show their outliers."""
    means = _profiles(trials)[-1]
    yield from (Specification(r, means, seasonal=bool(means)) for r in (0, 1))
    if trials.lengths and 4 * trials.lengths[0] <= trials.count and not trials.data.design.clock:
        yield Specification(1, seasonal_difference=trials.lengths[0])


def first_fit(trials: Trials, spec: Specification) -> Solution | None:
    """A small model that shows what the specification can do."""
    if trials.is_sparse:
        return trials.fit(Sarfima(), "c", spec.seasonal_means, ["d"], exactly=True)
    by_lag = not (spec.seasonal_means or spec.seasonal_difference)
    seasons = [
        Season(s, Q=1, R=1)
        if s == spec.seasonal_difference
        else Season(s, P=int(by_lag and not trials.memory))
        for s in trials.lengths * spec.seasonal
    ]
    model = Sarfima(p=int(spec.r == 0), q=spec.r, r=spec.r, seasons=seasons)
    kept = () if not trials.memory else model.memory_names if by_lag else ("d",)
    dropped = [name for name in model.memory_names if name not in kept]
    # Seasonal memory makes the exact likelihood dear, so that waits until the model may win.
    cheap = len(kept) < 2 or trials.count < 4 * trials.lengths[-1]
    return trials.fit(model, spec.trend, spec.seasonal_means, dropped, exactly=cheap)


def first_fits(trials: Trials, specs: Iterable[Specification]) -> dict[Specification, Solution]:
    """Those that succeed, the best first."""
    fits = {spec: fit for spec in specs if (fit := first_fit(trials, spec)) is not None}
    return {spec: fits[spec] for spec, _ in ranking(fits)}


def ranking(fits: dict[Specification, Solution]) -> list[tuple[Specification, float]]:
    """Each specification with how much worse it scores than the best, in that order."""
    found = information_criteria(fits.values()) if fits else []
    pairs = sorted(zip(fits, found, strict=True), key=lambda pair: pair[1])
    return [(spec, score - pairs[0][1]) for spec, score in pairs]


def _profiles(trials: Trials) -> list[Means]:
    """The harmonics that AIC takes; and for a short whole period, all of them."""
    profiles = [trials.seasonal_means]
    longest = trials.periods[-1].length if trials.periods else 0.5
    if longest <= SHORT_PERIOD and longest % 1 == 0:
        profiles.append(((float(longest), int(longest // 2)),))
    return list(dict.fromkeys(profiles))
