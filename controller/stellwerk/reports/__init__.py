"""Files made from a layout: starter layouts, watchdog scripts, and tables as CSV.

The larger documents have a package each: `diagram`, `locking_plan`, `wiring_book` and `zlb_papers`.
"""

from stellwerk.reports._spreadsheet import Sheet, SheetValue, as_csv
from stellwerk.reports._starter import BUSES, PLANS, starter
from stellwerk.reports._watchdogs import CannotGenerate, exrail, systemd_unit

__all__ = ["BUSES", "PLANS", "CannotGenerate", "Sheet", "SheetValue", "as_csv", "exrail", "starter", "systemd_unit"]
