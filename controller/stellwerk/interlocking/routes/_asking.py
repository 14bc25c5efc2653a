"""Rule 45: where detectors cannot tell whether a train has arrived, the signaller is asked."""

from stellwerk.interlocking.model import Level, Phase, Purpose, Timer, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes._guards import arrival_is_credible
from stellwerk.layout import Kind

PATIENCE = 15  # seconds with no report from the train


def watch_for_arrival(turn: Turn) -> None:
    step, run = turn.step, turn.run
    timer = Timer(Purpose.ASK, run.route)
    waits = run.state in (Phase.OCCUPIED, Phase.STOPPED) and (run.entered or run.intruders)
    could_be_confirmed = waits and arrival_is_credible(turn) is None  # ask only what the signaller may answer
    if not could_be_confirmed:
        run.asks = False
        step.cancel(timer)
    elif not run.asks and timer not in step.state.timers:
        step.start(timer, PATIENCE)


def ask(turn: Turn) -> None:
    if turn.run.state in (Phase.OCCUPIED, Phase.STOPPED):
        turn.run.asks = True
        turn.step.touched[Kind.ROUTE, turn.route.name] = None
        turn.step.tell(
            Level.INFO, say.HAS_IT_ARRIVED(route=turn.route.name, start=turn.route.start, target=turn.route.target)
        )
