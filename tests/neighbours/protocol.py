"""Every state that two boxes and the network between them can reach, with the product's own block and link.

Each box may offer one train. Each packet that is in the network may arrive at any time, any number of times, or never;
the network keeps a box's last `IN_FLIGHT` packets, also over a restart. One box may restart, with or without its
journal. Trains are counted outside the boxes, so a box that forgets one does not make it vanish.
"""

import json
from collections import deque
from functools import cache
from typing import NamedTuple

from stellwerk.books import Register
from stellwerk.layout import LineEnd, LineTrack
from stellwerk.line_block import EndDraft, EndState, Link, TripStage, as_stored, block, commands, from_stored, trips
from stellwerk.text import Message
from stellwerk.timetable import Plan

NOT_HEARD = Message("no", "nein")
IN_FLIGHT = 2
MOST_ROUNDS = 3  # of challenges; packets of two lives, taken in turns, could raise them for ever
ENDS = LineEnd("A", "B", (LineTrack(),)), LineEnd("B", "A", (LineTrack(),))
WAITING, ON_THE_LINE, ARRIVED = "waiting", "on the line", "arrived"


class Side(NamedTuple):
    state: EndState
    link: Link
    packets: tuple = ()  # on their way from here
    offered: bool = False
    train: str = WAITING


class Field(NamedTuple):
    arrived: bool

    def why_not_clear(self, track, **_):
        return None

    def sees_departure(self, track):
        return False

    def why_in_use(self, *_, **__):
        return None

    why_barred = why_key_is_out = why_not_seen_free = why_train_leaves = why_not_at_stop = why_in_use

    def why_not_arrived(self, track, trip):
        return None if self.arrived else NOT_HEARD


class Search:
    def __init__(self, restarts):
        self.restarts = restarts
        self.change = cache(self._change)
        self.outcomes = set()

    def opposing(self):
        """The shortest story in which both have the line, if there is one."""
        sides = tuple(Side(EndState(silent=NOT_HEARD), Link(end.station)) for end in ENDS)
        sides = tuple(map(posted, sides))
        for index in 0, 1, 0, 1:
            sides = with_side(sides, index, self.delivered(sides, index, sides[1 - index].packets[-1]))
        start = (sides, bool(self.restarts))
        reached, waiting = {start: None}, deque([start])
        while waiting:
            state = waiting.popleft()
            self.outcomes.add(tuple(side.train for side in state[0]))
            if all(self.has_the_line(index, side) for index, side in enumerate(state[0])):
                story = []
                while reached[state]:
                    state, what = reached[state]
                    story.insert(0, what)
                return story
            for what, following in self.moves(*state):
                if following not in reached:
                    reached[following] = state, what
                    waiting.append(following)
        return None

    def has_the_line(self, index, side):
        return side.train == ON_THE_LINE or (side.train == WAITING and self.change(index, side.state, "", False, "go"))

    def moves(self, sides, may_restart):
        for index, side in enumerate(sides):
            name, other, mine, theirs = ENDS[index].station, sides[1 - index], str(index + 1), str(2 - index)
            actions = [
                f"Z {theirs} ja",
                f"Wenn Z {mine} ak kann Z {theirs} kommen",
                f"Z {theirs} hier",
                f"Z {mine} kommt nicht",
            ]
            actions += [] if side.offered else [f"Z {mine} ag?", f"Wenn Z {theirs} ak Z {mine} ag?"]
            for action in actions + ["go"] * (side.train == WAITING):
                if state := self.change(index, side.state, side.link.life, other.train == ARRIVED, action):
                    after = side._replace(state=state, offered=side.offered or action.endswith("?"))
                    after = after._replace(train=ON_THE_LINE) if action == "go" else after
                    yield f"{name}: {action}", (with_side(sides, index, posted(after)), may_restart)
            if side.train == ON_THE_LINE:
                yield f"{name}'s train arrives", (with_side(sides, index, side._replace(train=ARRIVED)), may_restart)
            for packet in other.packets:
                if (after := self.delivered(sides, index, packet)).link.round <= MOST_ROUNDS:
                    yield f"{name} hears {packet[0]}", (with_side(sides, index, after), may_restart)
            for how in self.restarts if may_restart and index == 0 else ():  # the two sides are alike
                state = (
                    from_stored(json.loads(json.dumps(as_stored(side.state))), True) if how == "kept" else EndState()
                )
                after = side._replace(state=state._replace(silent=NOT_HEARD), link=Link(f"new {name}"))
                yield f"{name} restarts, journal {how}", (with_side(sides, index, posted(after)), False)

    def delivered(self, sides, index, packet):
        side = sides[index]
        link, counts = side.link.receiving(packet[0])
        state = self.change(index, side.state, "", False, packet[1]) if counts else side.state
        return posted(side._replace(link=link, state=state))

    def _change(self, index, state, life, arrived, action):
        office = EndDraft(ENDS[index], state, Field(arrived), 0, Plan(), None, life)
        if action == "go":
            trip = next((it for it in state.mine if it.stage is TripStage.OFFERED), None)
            if trip is None or block.why_not_go(office.end, state, trip):
                return None
            trips.leave(office, trip)
        elif not isinstance(action, str):
            office.state = state._replace(silent=None)
            commands.hear(office, action)
        elif commands.carry_out(office, "tell", ["", action]):
            return None
        return office.state._replace(register=Register(), heard=(), direction=0, rings=0, bell=0)  # no rule reads these


def posted(side):
    """A heartbeat that says nothing new is the same as a packet repeated."""
    link, envelope = side.link.sending()
    packet = envelope, side.state.report()
    if side.packets and (side.packets[-1][0]._replace(number=envelope.number), side.packets[-1][1]) == packet:
        return side
    return side._replace(link=link, packets=(*side.packets, packet)[-IN_FLIGHT:])


def with_side(sides, index, side):
    one, other = (side, sides[1]) if index == 0 else (sides[0], side)
    one, other = renumbered(one, other)
    return renumbered(other, one)[::-1]


def renumbered(sender, receiver):
    """Only the order of a life's numbers matters, so the newest is always 10."""
    life, shift = sender.link.life, 10 - sender.link.sent
    packets = tuple(
        (it._replace(number=it.number + shift) if it.life == life else it, report) for it, report in sender.packets
    )
    seen = receiver.link.seen
    if receiver.link.their_life == life and seen:
        seen = max(seen + shift, 10 - IN_FLIGHT)
    return sender._replace(link=sender.link._replace(sent=10), packets=packets), receiver._replace(
        link=receiver.link._replace(seen=seen)
    )
