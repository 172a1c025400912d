"""The standard error of the ratio of two methods' mean losses on one series."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

BATCHES = 10


def log_ratio_error(losses: ArrayLike, reference: ArrayLike) -> float:
    """The standard error of the log of the ratio of the means, by the delta method.

    The losses are paired and in order of time. Neighbours are dependent, so the error comes from
    the means of consecutive batches.
    """
    losses, reference = np.asarray(losses), np.asarray(reference)
    terms = losses / losses.mean() - reference / reference.mean()
    return pd.Series(map(np.mean, np.array_split(terms, min(BATCHES, terms.size)))).sem()
