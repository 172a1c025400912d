"""Whether a series has long memory: semiparametric estimates, tests and the verdict."""
