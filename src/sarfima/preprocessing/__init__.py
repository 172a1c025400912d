"""What is found in a series before any model: its periods, outliers, level shifts and gaps."""
