"""Splitting sums into the finer series behind them."""
