"""Combinations, many series, backtests, and splitting sums."""
