"""A hash of a module in which comments, docstrings, layout and messages do not count."""

import ast
import re
from functools import cache
from pathlib import Path

from toolkit.files import ROOT, checksum, digest, write_atomically

_SCOPES = (ast.Module, ast.ClassDef, ast.FunctionDef)
_COMPLAINT = re.compile(r"(Error|Warning|sys\.exit)$")
_SENTENCE = re.compile(r"[A-Za-z]\w*(,? [a-z]+){2}")


@cache
def tree(path: Path) -> str | None:
    if not path.is_file():
        return None
    # The library's sentences are all messages. A script's may be the notes of a table.
    is_library = path.is_relative_to(ROOT / "src")
    known = Path(".snakemake/trees", digest([checksum(path), is_library, checksum(Path(__file__))]))
    if not known.exists():  # Spelling a tree is slow.
        spelt = _spell(ast.parse(path.read_bytes(), path), is_library)
        write_atomically(known, digest(spelt).encode())
    return known.read_text()


def _spell(node: object, is_library: bool) -> object:
    """Like ``ast.dump``, but without the empty fields that each Python adds."""
    if isinstance(node, list):
        return [_spell(item, is_library) for item in node]
    if isinstance(node, ast.Call) and _COMPLAINT.search(ast.unparse(node.func)):
        return ast.unparse(node.func)
    if is_library and _SENTENCE.search(_text(node)):
        return "a message"
    if isinstance(node, ast.Constant) or not isinstance(node, ast.AST):
        return ascii(getattr(node, "value", node))
    fields = {key: value for key, value in ast.iter_fields(node) if value not in (None, [])}
    if isinstance(node, _SCOPES) and ast.get_docstring(node, clean=False) is not None:
        fields["body"] = node.body[1:]
    # Text that is split or compared is data.
    is_data = isinstance(node, ast.Compare) or getattr(node, "attr", "") == "split"
    spelt = {key: _spell(value, is_library and not is_data) for key, value in fields.items()}
    return [type(node).__name__, {key: value for key, value in spelt.items() if value != []}]


def _text(node: object) -> str:
    if isinstance(node, ast.JoinedStr):
        return "".join(_text(part) or "value" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""
