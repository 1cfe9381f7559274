"""The stated limits. They lie far above real use, and stop a slip before it takes the memory."""

MAX_UNITS = 5_000
MAX_FARMS = 500  # and as many renewables
MAX_HOURS = 8_784  # a leap year
MAX_HISTORY_HOURS = 100 * MAX_HOURS
MAX_UNIT_HOURS = 5_000_000  # units and farms, times hours
MAX_RUNS = 100_000  # in one config, over all the points of its sweep
MAX_OUTCOMES = 100_000
MAX_OUTCOME_VALUES = 10_000_000  # that are drawn: outcomes, times plants, times hours
MAX_OUTCOME_ROWS = 1_000_000  # of a file
MAX_EXTENDS = 20
MAX_BUSES = 20_000
MAX_BRANCHES = 40_000  # and as many links
MAX_OUTAGE_PAIRS = 300_000_000  # limited branches times outages, whose factors are dense
MAX_BUS_HOURS = 10_000_000

MAX_MW = 1e7
MAX_COST = 1e15
MAX_DURATION_H = 1_000_000
MAX_NAME_LENGTH = 200
MIN_WEIBULL_K, MAX_WEIBULL_K = 0.1, 100.0
MIN_WEIBULL_C = 0.001
MAX_WIND_SPEED = 90.0  # m/s; no sustained wind on record is near it

MAX_YAML_BYTES = 1_000_000
MAX_YAML_VALUES = 200_000  # with every alias spelt out
MAX_YAML_DEPTH = 30
MAX_TABLE_BYTES = 20_000_000  # units and Weibull parameters
MAX_CASE_BYTES = 100_000_000  # a JSON file of pglib-uc
MAX_SCHEDULE_BYTES = 200_000_000
MAX_SERIES_BYTES = 1_000_000_000  # of load, renewables or wind speeds, unpacked
MAX_SERIES_ROWS = 20_000_000  # of one series, or of all the files of one wind fit
MAX_SHEET_CELLS = 12_000_000
