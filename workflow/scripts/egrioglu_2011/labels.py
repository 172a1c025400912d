"""The symbol of the seasonal coefficient in each table."""

SYMBOLS = {1: "Φ", 2: "Θ"}
