"""The sizes past which input is refused, so that Excel never hangs or runs out of memory."""

MAX_POINTS = 100_000
MAX_PERIODS = 20_000
MAX_METHODS = 100
MAX_SERIES = 10_000
MAX_HORIZON = 1_000
MAX_CELLS = 10_000_000
MAX_UNPACKED_BYTES = 500 * 1000**2
MAX_ARCHIVE_CELLS = 5_000_000  # lines × forecasters × rounds × leads
MAX_ARCHIVE_FIGURES = 2_500_000  # the cells for forecasts in one of its tables
