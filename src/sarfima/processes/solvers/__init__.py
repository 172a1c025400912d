"""Generalised least squares and determinants, each way suited to one kind of sample."""
