"""Forecasts, fills, paths and totals."""
