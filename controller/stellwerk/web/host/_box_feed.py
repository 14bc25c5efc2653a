"""What the box has for any web process. All of it runs on the box's loop."""

import time
from collections.abc import Callable
from functools import partial

from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.views import Facts
from stellwerk.language import Failure, Reply, Session
from stellwerk.web.access import TokenFile, Tokens
from stellwerk.web.host._timeliness import Timeliness
from stellwerk.web.link import Log, messages

MOST_KEYS = 1000


class BoxFeed:
    def __init__(self, session: Session, tokens: Tokens | None, token_file: TokenFile) -> None:
        self._session = session
        self._tokens = tokens
        self._token_file = token_file
        self._log = Log()
        self._replies: dict[tuple[str, str], Reply] = {}  # by key and line, the oldest first
        self.timeliness = Timeliness()
        self._scheduler = session.box.scheduler
        self.follower: Callable[[messages.Happened], None] | None = None
        session.box.listeners.append(self._note)

    def full_state(self) -> messages.FullState:
        """A copy, which another thread may read."""
        state, tokens = self._session.box.kernel.state, self._tokens
        return messages.FullState(state.copy(), tuple(self._log.entries), tokens.known if tokens else None)

    def simulation_facts(self) -> messages.SimulationFacts:
        simulation, autopilot = self._session.box.channels.simulation, self._session.autopilot
        trains: dict[str, Facts] = {
            train.name: {"state": "wrecked" if train.wrecked else "running", "sections": train.sections}
            for train in (simulation.trains if simulation else ())
        }
        demo: dict[str, Facts] = {"autopilot": {"state": "on" if autopilot.on else "off"}} if autopilot else {}
        return messages.SimulationFacts({"train": trains, "demo": demo})

    def carry_out(self, command: messages.Command, give: Callable[[Reply], None]) -> None:
        """One that comes again, as a browser sends it when its connection breaks, gets the reply of the first time."""
        session = self._session.speaking(command.language)
        if command.key and (command.key, command.line) in self._replies:
            reply = self._replies[command.key, command.line]
        elif late := self.timeliness.why_late(command):
            reply = Reply(Failure.LATE, late.render(command.language))
        else:
            reply = session.execute(command.line)
        if command.key:
            self._replies[command.key, command.line] = reply
            if len(self._replies) > MOST_KEYS:
                del self._replies[next(iter(self._replies))]
        session.once_stored(reply, give)

    def keep_tokens(self, tokens: dict[str, str], give: Callable[[Reply], None]) -> None:
        """The next web process gets them even if they cannot be stored."""

        def save() -> None:
            try:
                self._token_file.save(tokens)
                reply = Reply()
            except OSError as error:
                reply = Reply(Failure.UNSTORED, str(error))
            self._scheduler.post(partial(give, reply))

        assert self._tokens
        self._tokens.known = tokens
        self._scheduler.offload("tokens", save)

    def _note(self, event: Event, outcome: Outcome) -> None:
        if isinstance(event, ev.Stop | ev.EmergencyStop):
            self.timeliness.note_stop()
        now = time.time()
        self._log.note(now, outcome)
        if self.follower:
            self.follower(messages.Happened(now, event, outcome))
