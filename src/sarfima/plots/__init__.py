"""Pictures of a series and of a fit.

Each function draws on `ax` and returns it. Without one it makes a figure that pyplot does not know
of, which `ax.figure.savefig(path)` saves; to see a window, pass axes from `plt.subplots()`.
"""

from sarfima.plots.dependence import acf, diagnostics, pacf, periodogram
from sarfima.plots.long_memory import memory
from sarfima.plots.timelines import forecast, series

__all__ = ["acf", "diagnostics", "forecast", "memory", "pacf", "periodogram", "series"]
