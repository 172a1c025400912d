"""The replication as one page: a summary, and a chapter for each paper."""

import base64
import re
from pathlib import Path

import jinja2
import yaml
from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from toolkit.files import read_json
from toolkit.pages import RESULT, like
from toolkit.script import run_job
from toolkit.text import parts, with_minus

MARKDOWN = MarkdownIt().enable("table")
_ROWS_A_PAGE = 45


def main(job):
    numbers, tables = read_json(job.input.numbers), read_json(job.input.tables)
    chapters = yaml.safe_load(job.input.chapters.read_bytes())
    exhibits = [e for item in job.params.exhibits if (e := _exhibit(job, item, tables))]
    for target in dict.fromkeys(exhibit["target"] for exhibit in exhibits):
        chapters.setdefault(target, {"title": target})  # A paper that a user has added.
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"prose": lambda text: _prose(text, numbers), "italic": _italic}
    for target, chapter in chapters.items():
        chapter["exhibits"] = [exhibit for exhibit in exhibits if exhibit["target"] == target]
        for claim in chapter.setdefault("claims", []):
            claim["verdict"] = verdict(claim["holds"], numbers)
    page = environment.from_string(job.input.template.read_text(encoding="utf-8")).render(
        summary=chapters.pop("citing"),
        chapters={target: chapter for target, chapter in chapters.items() if chapter["exhibits"]},
        sections=_sections(job.input.ledger.read_text(encoding="utf-8")),
        style=Markup(job.input.style.read_text(encoding="utf-8")),
        numbers=numbers,
        settings=job.params,
    )
    job.output.html.write_text(page, encoding="utf-8")


def verdict(conditions: list[str], numbers: dict) -> str:
    """Each condition is a Jinja expression, in which ``n("KEY")`` is a number."""
    compiled = map(jinja2.Environment().compile_expression, conditions)
    try:
        met = [condition(n=lambda key: numbers[key]["value"]) for condition in compiled]
    except KeyError:
        return "Not tested"
    return "Holds" if all(met) else "Holds in part" if any(met) else "Does not hold"


def _exhibit(job, item: dict, tables: dict) -> dict | None:
    """A table or a figure, unless its data set has never been at hand."""
    if name := item["data_set"]:
        item = item | {
            "caption": item["caption"].replace(f": {name}", f": {job.params.titles[name]}")
        }
    if found := re.search(r"-(table|figure)-(\d+)", item["name"]):
        item = item | {"label": f"{'Like ' * bool(name)}{found[1].title()} {found[2]}."}
    if item["name"] in tables:
        return item | {"table": _with_repeats(tables[item["name"]])}
    if (picture := Path(f"figures/{item['name']}.png")).exists():
        return item | {"png": base64.b64encode(picture.read_bytes()).decode()}
    return None


def _with_repeats(table: dict) -> dict:
    """A long table also gets the labels that its rows leave blank, since it runs over pages."""
    labels, repeats = {}, []
    for row in table["rows"] if len(table["rows"]) > _ROWS_A_PAGE else ():
        stub = dict(enumerate(row[: table["stub"]]))
        labels |= {k: cell for k, cell in stub.items() if cell}
        repeats.append({k: labels.get(k, []) for k, cell in stub.items() if not cell})
    return table | {"repeats": repeats}


def _sections(ledger: str) -> dict[str, str]:
    """The text under each heading of docs/ledger.md, without its pictures and links to files."""
    ledger = re.sub(r"^!\[.*\n", "", ledger, flags=re.MULTILINE)
    ledger = re.sub(r"\]\(\.\./paper_tables/([\w-]+)\.csv\)", r"](#\1)", ledger)
    ledger = re.sub(r"\[([^\]]+)\]\((?!#|http)[^)]*\)", r"\1", ledger)
    pieces = re.split(r"^#+ (.*)\n", ledger, flags=re.MULTILINE)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))


def _prose(text: str, numbers: dict) -> Markup:
    """Our own Markdown, with this run's numbers. Other settings may leave a key without one."""

    def result(key: str, typed: str | None) -> str:
        if key not in numbers:
            return "[not computed]"
        entry = numbers[key]
        shown = like(typed, entry["value"]) if typed else escape(with_minus(entry["text"]))
        return f'<span class="n" title="{key}">{shown}</span>'

    text = RESULT.sub(lambda found: result(*found.groups()), text)
    text = re.sub(r"\[([^\]\s]+)\]\{\.result\}", lambda found: result(found[1], None), text)
    pieces = re.split(r"(<code>.*?</code>|<[^>]*>|&\w+;)", MARKDOWN.render(text))
    pieces[::2] = (str(_italic(piece)) for piece in pieces[::2])
    return Markup("".join(pieces))


def _italic(text: str) -> Markup:
    runs = ((kind, escape(with_minus(run))) for kind, run in parts(text))
    return Markup("".join(run if kind == "text" else f"<i>{run}</i>" for kind, run in runs))


if __name__ == "__main__":
    run_job(main, snakemake)
