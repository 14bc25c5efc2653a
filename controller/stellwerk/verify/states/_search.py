"""Breadth first through the states of one group, so that the first accident found has the shortest story."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from stellwerk.verify.judge import Accident
from stellwerk.verify.states._store import Call, Result, Store, Values

MOST_STATES = 2_000_000  # of one group; about 400 MB more


class Options(NamedTuple):
    moves: Sequence[Call] = ()
    joins: Sequence[Call] = ()  # moves too, but if one could as well have come a move earlier, only that is searched
    probes: Sequence[Call] = ()  # their outcome is judged, but not searched further


class Group(Protocol):
    def accident(self, values: Values) -> Accident | None: ...

    def options(self, values: Values) -> Options: ...


class _Origin(NamedTuple):
    values: Values
    joins: dict[Call, Result]
    move: Call
    code: int  # of that move


@dataclass
class Search:
    store: Store
    group: Group
    deadline: float
    freer: Call | None = None  # gives a twin in which more can happen; a state with a twin is not searched further
    complete: bool = False
    accident: Accident | None = None
    last: int = 0  # the state that is being looked at, or that has the accident
    reached: dict[int, tuple[int, Call]] = field(default_factory=dict)  # by fingerprint: from which, and how

    def states(self) -> Iterator[Values]:
        """Each state, once. They end at the first accident, at the deadline, or when there are no more."""
        call, group, reached = self.store.call, self.group, self.reached
        reached[0] = (0, ())
        waiting: deque[tuple[int, Values, _Origin | None]] = deque([(0, {}, None)])
        probed: set[int] = set()
        self.accident = group.accident({})
        while waiting and not self.accident:
            if time.time() > self.deadline or len(reached) > MOST_STATES:
                return
            code, values, origin = waiting.popleft()
            self.last = code
            yield values
            if self.freer and (twin := call(values, self.freer)).value and code ^ twin.code in reached:
                continue
            options = group.options(values)
            joins = {move: call(values, move) for move in options.joins}
            new = [move for move, result in joins.items() if not (origin and self._commutes(origin, move, result))]
            for further, moves in (True, options.moves), (True, new), (False, options.probes):
                for move in moves:
                    result = call(values, move)
                    following = code ^ result.code
                    if following in reached or (not further and following in probed):
                        continue
                    after = result.after(values)
                    self.accident = group.accident(after)
                    if further or self.accident:
                        reached[following] = (code, move)
                        waiting.append((following, after, _Origin(values, joins, move, result.code) if joins else None))
                    else:
                        probed.add(following)
                    if self.accident:
                        self.last = following
                        return
        self.complete = not self.accident

    def story(self, state: int) -> list[Call]:
        moves = []
        while state:
            state, move = self.reached[state]
            moves.append(move)
        return moves[::-1]

    def _commutes(self, origin: _Origin, join: Call, result: Result) -> bool:
        earlier = origin.joins.get(join)
        if earlier is None or earlier.code != result.code:
            return False
        return self.store.call(earlier.after(origin.values), origin.move).code == origin.code
