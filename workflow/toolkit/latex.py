"""Plain text and numbers, set for LaTeX."""

import math
import re

_GREEK = "αalpha βbeta γgamma δdelta εvarepsilon ηeta θtheta λlambda μmu πpi ρrho σsigma φphi"
_GREEK += " νnu ξxi χchi ψpsi ωomega ΔDelta ΘTheta ΣSigma ΦPhi"
_MATH = {word[0]: "\\" + word[1:] for word in _GREEK.split()} | {
    "−": "-", "±": r"\pm", "×": r"\times", "≤": r"\le", "≥": r"\ge", "∞": r"\infty", "²": "^2",
    "½": r"\frac12", "<": "<", ">": ">", "|": "|", "†": r"^\dagger",
}  # fmt: skip
_ESCAPES = str.maketrans(
    {symbol: f"\\ensuremath{{{math_}}}" for symbol, math_ in _MATH.items()}
    | {symbol: "\\" + symbol for symbol in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"[": "{[}", "*": "{*}", "\n": " "}  # After \\ or a rule, [ and * would be options.
)
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUBSCRIPT = re.compile("[₀-₉]+")
_MINUS = re.compile(r"(?<![\w.)])-(?=\.?\d)")


def escape(text: str) -> str:
    """Text stays text. Greek letters and a few signs, a number's minus among them, become math."""
    text = _MINUS.sub("−", text).translate(_ESCAPES)
    return _SUBSCRIPT.sub(lambda run: rf"\textsubscript{{{run[0].translate(_DIGITS)}}}", text)


def fixed(value: float | None, digits: int) -> str:
    """So many decimals, with no minus on a zero and a dash for no number."""
    return "–" if value is None or math.isnan(value) else f"{float(value):z.{digits}f}"
