"""From a file's bytes to cells, numbers and dates. What the columns mean is left to `records`."""

from catchment.inputs.tables.delimited import read_table
from catchment.inputs.tables.numbers import read_numbers
from catchment.inputs.tables.table import Table, quote, simplify

__all__ = ["Table", "quote", "read_numbers", "read_table", "simplify"]
