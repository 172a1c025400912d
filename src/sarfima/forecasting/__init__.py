"""Combinations of fits, many series at once, and backtests."""
