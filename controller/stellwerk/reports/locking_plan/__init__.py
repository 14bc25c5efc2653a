"""The Verschlussplan as data, as text, and as a page to print."""

from stellwerk.reports.locking_plan._as_text import locking_plan
from stellwerk.reports.locking_plan._printable import html_table, printable_plan
from stellwerk.reports.locking_plan._table_data import routes_data

__all__ = ["html_table", "locking_plan", "printable_plan", "routes_data"]
