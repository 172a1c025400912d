"""Looking up a design's published numbers."""

from pathlib import Path

from toolkit.ledger import is_within, read_published

__all__ = ["is_within", "published_by"]


def published_by(path: Path, *keys: str) -> dict[tuple, dict[str, str]]:
    """A published table's rows, as text, under their keys. Keys that are numbers become floats."""
    rows = read_published(path).to_dict("records")
    return {tuple(_number_or_text(row[key]) for key in keys): row for row in rows}


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
