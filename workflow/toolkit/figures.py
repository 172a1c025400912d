"""The one figure style, and figures saved as PDF and PNG with no date in them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from string import ascii_lowercase

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from toolkit.job import Job

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
)  # fmt: skip
GREY = "#7F7F7F"
MARKERS = "os^Dv<"
TEXT_WIDTH = 6.5  # inches

_STYLE = {
    "axes.linewidth": 0.6,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9,
    "date.converter": "concise",
    "figure.dpi": 200,
    "figure.labelsize": 9,
    "figure.titlesize": 10,
    "font.family": "STIXGeneral",  # It ships with Matplotlib, so every machine has it.
    "font.size": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
}
_NO_METADATA = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}


@contextmanager
def figure(job: Job, name: str, height: float = 2.6, width: float = TEXT_WIDTH) -> Iterator[Figure]:
    """Draw on the figure inside the ``with`` block; it is saved at the end. Sizes are in inches."""
    with matplotlib.style.context(["default", _STYLE]):
        canvas = Figure(figsize=(width, height), layout="constrained")
        yield canvas
        # Both files share one layout. With any engine left in place, each would be drawn twice.
        if (engine := canvas.get_layout_engine()) is not None:
            engine.execute(canvas)
        canvas.set_layout_engine(None)
        for suffix, path in job.exhibits[name].items():
            canvas.savefig(path, format=suffix, metadata=_NO_METADATA[suffix])


def title_panels(axes: Iterable[Axes], titles: Iterable[str]) -> None:
    """Letter the panels: (a), (b) and so on."""
    for letter, panel, title in zip(ascii_lowercase, axes, titles, strict=False):
        panel.set_title(f"({letter}) {title}", parse_math=False)
