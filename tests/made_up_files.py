"""Parts of small files in publishers' layouts."""

import io

import pandas as pd

import sarfima as sf

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SEASONS = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
GERMAN = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
V = [round(5 + (7 * k % 11) / 4, 2) for k in range(36)]
DAYS = pd.date_range("2023-12-25", periods=36)
HOURS = pd.date_range("2023-12-31 12:00", periods=37, freq="h")


def read(text, column=None, **options):
    return sf.read_series(io.StringIO(text), column, **options)


def lines(*rows, sep=",", width=0):
    def line(row):
        return row if isinstance(row, str) else sep.join(f"{cell:>{width}}" for cell in row)

    return "\n".join(map(line, rows)) + "\n"


def years(size=12, count=3, after=()):
    return [[1990 + k, *V[size * k : size * (k + 1)], *after] for k in range(count)]


def dated(times, layout, *after):
    return [[time.strftime(layout), value, *after] for time, value in zip(times, V, strict=False)]


def spans(start, end):
    return [[f"{a:{start}}{b:{end}}", v] for a, b, v in zip(HOURS, HOURS[1:], V, strict=False)]


def rings(name, year, values, end=999):
    cells = pd.Series([*values, end], range(year, year + len(values) + 1))
    decades = cells.groupby(cells.index // 10)
    return [f"{name:8}{d.index[0]:4}" + "".join(f"{v:6}" for v in d) for _, d in decades]


def tsf(*rows, frequency="monthly"):
    head = ["# made up", "@relation x", "@attribute series_name string"]
    head += ["@attribute start_timestamp date", f"@frequency {frequency}"] * bool(frequency)
    return lines(*head, "@data", *rows)


W = [100 + 37 * k % 91 for k in range(26)]
BY_MONTH = [[1990 + k // 12, k % 12 + 1, v] for k, v in enumerate(V)]
MONTHLY, QUARTERLY = ("1990-01", "MS", V), ("1990-01", "3MS", V[:12])
DAILY, HOURLY = ("2023-12-25", "D", V), ("2023-12-31 12:00", "h", V)
TWO_TABLES = lines(
    *("North", "date,y", *dated(DAYS[:5], "%F"), ""),
    *("South side", "date,z", *dated(DAYS, "%F")),
)
MIXED = lines(
    *("period,y", "1990,1", "1991,2"),
    *([f"{1990 + k // 4}Q{k % 4 + 1}", v] for k, v in enumerate(V[:12])),
)
LONG = [
    [name, f"{day:%F}", v + (name != "b")] for day, v in zip(DAYS, V, strict=True) for name in "ab"
]
WIDE = lines(
    "Name,Code,Item,1990,1991,1992,1993,",
    '"Korea, Rep.",KOR,gdp,,1.5,..,3,',
    "Peru,PER,gdp,4,5,6,,",
    "Peru,PER,debt,7,8,9,1,",
    "Nowhere,NOW,gdp,,,,,",
    "Source: made up",
)
