"""What long memory adds to the combination, by the steps ahead."""

from scripts.contests.cited import cited_numbers, title
from toolkit.figures import BLUE, GREY, figure, title_panels
from toolkit.files import read_json
from toolkit.script import run_job


def main(job):
    numbers = cited_numbers(map(read_json, job.input.committed))
    contests = list(numbers.index.unique("contest"))
    with figure(job, "contests-memory", height=2.2) as canvas:
        panels = canvas.subplots(1, len(contests), sharey=True, squeeze=False)[0]
        for panel, contest in zip(panels, contests, strict=True):
            gain, error = (
                numbers[contest][name].drop("all").rename(int).sort_index()
                for name in ("memory-gain", "memory-gain-se")
            )
            panel.axhline(0, color=GREY, linewidth=0.6)
            panel.errorbar(gain.index, gain, 1.96 * error, fmt="o-", color=BLUE, elinewidth=0.6)
            panel.set_xticks(gain.index)
        title_panels(panels, map(title, contests))
        panels[0].set_ylabel("Fall in MASE, %")
        canvas.supxlabel(
            "Steps ahead, each point for the steps since the one before (with 95% intervals)"
        )


if __name__ == "__main__":
    run_job(main, snakemake)
