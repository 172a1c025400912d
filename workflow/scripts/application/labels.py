"""How the application's tables and figures name and show things."""

MODELS = {"limiting": "Limiting aggregate", "sarfima": "SARFIMA"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SYMBOLS = {"ar.L": "φ", "ma.L": "θ", "D.": "D"}


def lags_shown(periods: list[int], n: int) -> int:
    return min(round(1.2 * max(periods)), n // 2)


def symbol(parameter: str) -> str:
    """ar.L1 is φ₁, and d+D.48 is d + D₄₈."""
    text = parameter.replace("sigma", "σ").replace("const", "mean").replace("+", " + ")
    for prefix, letter in _SYMBOLS.items():
        text = text.replace(prefix, letter)
    return text.translate(_SUBSCRIPTS)
