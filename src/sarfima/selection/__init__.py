"""Choosing a model: periods, transforms, outliers, forms and orders."""
