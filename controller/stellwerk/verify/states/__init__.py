"""States that are cheap to copy and compare, and the search through them. It knows nothing of railways' rules."""

from stellwerk.verify.states._books import gist_of_end, gist_of_register
from stellwerk.verify.states._search import Group, Options, Search
from stellwerk.verify.states._store import Call, Store, Values
from stellwerk.verify.states._tracked import Variable, Variables, tracked

__all__ = [
    "Call",
    "Group",
    "Options",
    "Search",
    "Store",
    "Values",
    "Variable",
    "Variables",
    "gist_of_end",
    "gist_of_register",
    "tracked",
]
