"""Choosing a model: periods, transforms, outliers, specifications and orders."""
