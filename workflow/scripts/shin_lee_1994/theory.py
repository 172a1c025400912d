"""Table 1, and the numbers that illustrate Theorem 1."""

from itertools import combinations_with_replacement, product

import numpy as np
import pandas as pd

from scripts.comparisons import published_by
from scripts.shin_lee_1994.designs import aggregate
from toolkit.latex import fixed
from toolkit.ledger import side_by_side
from toolkit.script import run_job
from toolkit.tables import write_plotted, write_table

PAPER = "shin-lee-1994"
ROOTS = {"nu1": "ν₁", "nu2": "ν₂", "xi1": "ξ₁", "xi2": "ξ₂"}
DRAWN = [(0.8, 0.8), (0.8, 0.4), (0.4, 0.4), (0.8, -0.8), (-0.4, -0.4), (-0.8, -0.8)]
DRAWN_AGGREGATIONS = np.r_[1:30, np.geomspace(30, 1000, 16).round()]


def main(job):
    published = published_by(job.input.published, "m", "lambda1", "lambda2", "root")
    pairs = list(combinations_with_replacement(map(float, job.params.roots), 2))
    rows, shown = [], []
    for m, (first, second) in product(job.params.aggregations, pairs):
        process = aggregate(m, first, second)
        roots = dict(zip(ROOTS, [*process.ar_roots, *process.ma_roots], strict=True))
        row, quoted = {"m": m, "lambda1": first, "lambda2": second}, {}
        for name, root in roots.items():
            # Rounding splits a double root by about 1e-8, and not alike on every machine.
            row |= {name: round(root.real, 6) + 0, f"{name}_imaginary": round(root.imag, 6) + 0}
            if printed := published.get((m, first, second, name)):
                quantity = f"m={m} lambda1={first} lambda2={second} {name}"
                ours, _, theirs = side_by_side(
                    job, PAPER, "table 1", quantity, printed["value"], root.real
                ).values()
                quoted[ROOTS[name]] = ours, " (", theirs.shown_as(printed["value"]), ")"
        rows.append(row | {"innovation_variance": process.innovation_variance})
        cells = {ROOTS[name]: _complex(root) for name, root in roots.items()}
        labels = {"m": m, "λ₁": str(first), "λ₂": str(second)}
        shown.append(labels | cells | quoted | {"σ²": process.innovation_variance})
    notes = [
        "AR roots ν and MA roots ξ, the larger first. Swapping λ₁ and λ₂ changes nothing.",
        "In parentheses are the roots that the paper's text quotes.",
    ]
    tables = pd.DataFrame(rows), pd.DataFrame(shown)
    write_table(job, f"{PAPER}-table-1", *tables, digits={"σ²": 2}, stub=3, notes=notes, long=True)
    write_plotted(job.output.plotted, pd.DataFrame(_approach_to_noise()))


def _complex(root: complex) -> str:
    imaginary = f" {'+' if root.imag > 0 else '−'} {abs(root.imag):.4f}i"
    return fixed(root.real, 4) + imaginary * bool(abs(root.imag) >= 5e-5)


def _approach_to_noise():
    """The numbers of the figure."""
    for (first, second), m in product(DRAWN, map(int, DRAWN_AGGREGATIONS)):
        process = aggregate(m, first, second)
        variance, covariance = process.acvf(1)
        yield {
            "lambda1": first,
            "lambda2": second,
            "m": m,
            "correlation": covariance / variance,
            "predictable": 1 - process.innovation_variance / variance,
        }


if __name__ == "__main__":
    run_job(main, snakemake)
