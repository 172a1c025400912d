"""The `fill` command."""

from sarfima.cli.console import Console
from sarfima.cli.fitting import Arguments, obtain_fit
from sarfima.inference.concerns import approximations
from sarfima.io.csv_output import to_csv
from sarfima.results.fit import solution_of


def fill(console: Console, arguments: Arguments) -> str:
    fit, _ = obtain_fit(console, arguments)
    if arguments["save"]:
        fit.save(arguments["save"])
    console.progress("Filling")
    table = fit.fill(arguments["level"]).assign(filled=fit.y.isna())
    if not (count := table["filled"].sum()):
        console.say("Note: the series has no missing values.")
    else:
        console.say(f"Filled {count:,} of {len(table):,} values, by {fit.model}.")
    for note in approximations(solution_of(fit)):
        console.say(f"Note: {note}")
    return to_csv(table)
