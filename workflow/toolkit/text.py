"""Text in tables: plain unless marked as mathematics, and with its symbols in italics."""

import math
import re
from collections.abc import Iterator

# Invisible, so that no dollar or backslash in a user's text is taken for mathematics.
_OPEN, _CLOSE = "\ufff9", "\ufffb"
# A letter that stands alone, but not in R&D, R/S, s.d., D.24 or p-value.
_SYMBOL = r"(?<![^\W₀-₉]|[./&'’\\-])[dDmMnNpPqQrR](?![^\W₀-₉²]|[/&'’-]|\.\w)"
_PARTS = re.compile(f"{_OPEN}(?P<math>.*?){_CLOSE}|(?P<symbol>{_SYMBOL}|[α-ω])", re.DOTALL)
_MINUS = re.compile(r"(?<![\w.)])-(?=\.?\d)")


def tex(source: str) -> str:
    r"""Mathematics for a table's head, cell or note: ``"Bias of " + tex(r"\hat\sigma^2")``."""
    return f"{_OPEN}{source}{_CLOSE}"


def parts(text: str) -> Iterator[tuple[str, str]]:
    """Each run of ``text``, ``symbol`` or ``math``, as its kind and its content."""
    start = 0
    for found in _PARTS.finditer(text):
        if start < found.start():
            yield "text", text[start : found.start()]
        yield found.lastgroup, found[found.lastgroup]
        start = found.end()
    if start < len(text):
        yield "text", text[start:]


def with_dollars(text: str) -> str:
    """For a file of plain text."""
    return text.replace(_OPEN, "$").replace(_CLOSE, "$")


def with_minus(text: str) -> str:
    return _MINUS.sub("−", text)


def fixed(value: float | None, digits: int) -> str:
    """So many decimals, with no minus on a zero and a dash for no number."""
    return "–" if value is None or math.isnan(value) else f"{float(value):z.{digits}f}"


def formatted(value: float | str, digits: int, spec: str | None = None) -> str:
    """A cited number. With a format such as ``.1e``, 3.2e-07 becomes 3.2 × 10⁻⁷."""
    if isinstance(value, str):
        return value
    if spec is None:
        return fixed(value, digits)
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    return re.sub(
        r"[eE]([+-]\d+)", lambda m: f" × 10{str(int(m[1])).translate(raised)}", format(value, spec)
    )
