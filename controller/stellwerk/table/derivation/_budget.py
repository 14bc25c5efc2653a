"""A bound on the work of deriving a table, so that a maze is refused instead of searched for hours."""

MOST_PATHS = 64  # between one signal and one end
MOST_ROUTES = 20_000
MOST_STEPS = 2_000_000


class TooMuch(Exception):
    """A limit was passed; the text says which."""


class Budget:
    def __init__(self) -> None:
        self._left = MOST_STEPS

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise TooMuch(f"finding the routes takes more steps than the limit of {MOST_STEPS}")
