"""Fits and what follows from them: uncertainty, forecasts, the bootstrap and diagnostics."""
