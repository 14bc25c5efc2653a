"""What `zlb` and `line_block` share: books of entries, written orders, and how a message is read or turned down."""

from stellwerk.books._refusing import UNCLEAR, No, check_length, unclear
from stellwerk.books._register import (
    MOST_ORDERS,
    MOST_UNITS,
    PAGE,
    Entry,
    Note,
    Order,
    Register,
    Subject,
    Unit,
    as_data,
    from_data,
    with_entry,
)
from stellwerk.books._rows import as_row, as_rows, from_row
from stellwerk.books._speech import JOINT, is_time, name_meant, plain, with_names, wording_pattern

__all__ = [
    "JOINT",
    "MOST_ORDERS",
    "MOST_UNITS",
    "PAGE",
    "UNCLEAR",
    "Entry",
    "No",
    "Note",
    "Order",
    "Register",
    "Subject",
    "Unit",
    "as_data",
    "as_row",
    "as_rows",
    "check_length",
    "from_data",
    "from_row",
    "is_time",
    "name_meant",
    "plain",
    "unclear",
    "with_entry",
    "with_names",
    "wording_pattern",
]
