"""The books grow with every message. A state keeps only what a rule reads of them, so that equal states are found.

That holds as long as there is no timetable, the model clock stands, and no entry is struck out.
"""

from stellwerk.books import Order, Register
from stellwerk.line_block import EndState

_FOR_THE_TIMETABLE = ("reached", "late", "passed")  # kinds of mark


def gist_of_register(register: Register) -> Register:
    """Without its entries, the numbers of entries, and all that is over."""
    units = sorted(it._replace(entry=0, before=None) for it in register.units if not it.gone)
    orders = (it for it in register.orders if it.open)
    marks = sorted(it for it in register.marks if it[0].kind not in _FOR_THE_TIMETABLE)
    return Register(tuple(units), tuple(map(_renumbered, enumerate(orders, 1))), (), tuple(marks), register.asked)


def _renumbered(numbered: tuple[int, Order]) -> Order:
    return numbered[1]._replace(number=numbered[0], minute=0)


def gist_of_end(end: EndState) -> EndState:
    """Without its book, and what only the bell and the log tell."""
    register = gist_of_register(end.register) if end.register.orders else Register()
    watch = end.watch._replace(waits_for=None) if end.watch.waits_for else end.watch
    return end._replace(heard=(), register=register, rings=0, bell=0, watch=watch)
