"""Sizes past which input is refused, before any memory is taken for it."""

MAX_LENGTH = 20_000_000  # values in a series, lags, or values in one simulated series
MAX_CELLS = 200_000_000  # values in a batch of series
MAX_DESIGN_CELLS = 100_000_000  # length times regressors
MAX_MISSING = 500_000  # missing values, or values that a split of sums leaves unknown
MAX_UNEVEN = 2500  # sums over intervals of different lengths, to be split
MAX_WEIGHTED_CELLS = 10_000_000  # sums times finer values, with proportional errors
MAX_BAND_CELLS = 100_000_000  # stored entries of the missing values' precision
MAX_PERIOD = 100_000
MAX_ORDER = 50  # of one AR or MA polynomial
MAX_DIFFERENCES = 10  # r, or one season's R
MAX_AGGREGATION = 1_000_000
MAX_STEPS = 200_000  # of a forecast
MAX_PATH_WORK = 4e12  # future paths times the square of their steps
MAX_FILE_BYTES = 256 << 20  # of a series file, unpacked; logs are streamed and have no limit
MAX_LINE_BYTES = 16 << 20
MAX_FILE_CELLS = 50_000_000
MAX_COLUMNS = 16_384  # of a table: a spreadsheet's width
MAX_SILENT_DAYS = 366  # between two events, unless the span to count is given
