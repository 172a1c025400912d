"""Plain text and numbers, set for LaTeX."""

import re

from toolkit.text import fixed, parts, with_minus

__all__ = ["escape", "fixed", "typeset"]

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa"
    " λlambda μmu µmu νnu ξxi οmathit{o} πpi ρrho σsigma ςvarsigma τtau υupsilon φphi ϕphi χchi"
    " ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
_MATH = {word[0]: "\\" + word[1:] for word in _GREEK.split()} | {
    "−": "-", "±": r"\pm", "×": r"\times", "≤": r"\le", "≥": r"\ge", "∞": r"\infty", "≠": r"\ne",
    "≈": r"\approx", "√": r"\surd", "→": r"\to", "ℓ": r"\ell", "½": r"\frac12", "<": "<", ">": ">",
    "|": "|", "†": r"^\dagger",
}  # fmt: skip
_ESCAPES = str.maketrans(
    {symbol: f"\\ensuremath{{{math}}}" for symbol, math in _MATH.items()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
    | {symbol: "\\" + symbol for symbol in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"[": "{[}", "*": "{*}", "\n": " "}  # After \\ or a rule, [ and * would be options.
)
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "01234567890123456789-")


def escape(text: str) -> str:
    """Text stays text. Greek letters and a few signs, a number's minus among them, become math."""
    text = with_minus(text).translate(_ESCAPES)
    text = re.sub("[₀-₉]+", lambda run: rf"\textsubscript{{{run[0].translate(_DIGITS)}}}", text)
    return re.sub(
        "[⁰¹²³⁴-⁹⁻]+", lambda run: rf"\ensuremath{{^{{{run[0].translate(_DIGITS)}}}}}", text
    )


def typeset(text: str) -> str:
    """The same, with symbols in italics, and what ``toolkit.text.tex`` has marked as it stands."""
    return "".join(
        rf"\ensuremath{{{run}}}"
        if kind == "math" or (kind == "symbol" and run.isascii())
        else escape(run)
        for kind, run in parts(text)
    )
