"""`run`: a live box, and an operator at the terminal."""

import contextlib
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from stellwerk.cli._archive import size_warning
from stellwerk.cli._dialogue import Dialogue
from stellwerk.cli._file_watcher import FileWatcher
from stellwerk.cli._files import Exit, open_table, read, state_folder
from stellwerk.cli._panel_port import PanelPort
from stellwerk.journal import Folder, Unusable
from stellwerk.live import Ended, LiveBox, tuned_for_stops
from stellwerk.table import Table
from stellwerk.text import Message as M
from stellwerk_hardware.channels import HardwareError

_WORKING = M(
    "{name}: working the layout. Type 'help' for the commands.", "{name}: in Betrieb. 'help' zeigt die Befehle."
)
_SIMULATED = M("{name}: simulated. Type 'help' for the commands.", "{name}: Simulation. 'help' zeigt die Befehle.")
_STOPPED = M("Closed. All signals were put to stop.", "Beendet. Alle Signale wurden auf Halt gestellt.")
_NOT_SURE = M(
    "Closed, but a bus was not working. Look at the signals: they may not be at stop.",
    "Beendet, aber ein Bus war gestört. Signale ansehen: sie stehen vielleicht nicht auf Halt.",
)


def run(options: Namespace) -> int:
    text = read(options.layout)
    saved: tuple[str, Table] | None = text, open_table(options.layout, text)
    port, dialogue = PanelPort(options), Dialogue(options.lang)
    with contextlib.closing(port):
        port.open()  # first, for a second box must touch neither the state folder nor the hardware
        while saved:
            text, table = saved
            simulate, watcher = options.simulate or not table.layout.buses, FileWatcher(options.layout, text)
            with _folder(options, text, table, simulate) as folder:
                operate(
                    table,
                    port,
                    dialogue,
                    simulate,
                    folder,
                    Path(options.layout).parent,
                    watcher.start if options.simulate else None,
                )
            saved = watcher.saved
    return closed(dialogue)


@contextlib.contextmanager
def _folder(options: Namespace, text: str, table: Table, simulate: bool) -> Iterator[Folder | None]:
    if simulate and options.state is None:
        yield None
        return
    try:
        folder = Folder(Path(options.state or state_folder(options.layout)), text, table, simulate)
    except Unusable as error:
        raise Exit(2, f"stellwerk: {error}") from error
    with contextlib.closing(folder):
        yield folder


def operate(
    table: Table,
    port: PanelPort,
    dialogue: Dialogue,
    simulate: bool,
    folder: Folder | None = None,
    files: Path = Path(),
    prepare: Callable[[LiveBox], None] | None = None,
) -> None:
    """Until the box has ended."""
    port.load_tokens(table.layout, folder.path if folder else None)
    try:
        live = LiveBox(table, simulate, folder, files)
    except HardwareError as error:
        raise Exit(1, f"stellwerk: {error}") from error
    dialogue.attach(live)
    dialogue.say((_SIMULATED if simulate else _WORKING)(name=table.layout.name).render(dialogue.language))
    if prepare:
        prepare(live)
    with _stopping_on_signals(live), tuned_for_stops():
        panel = port.host(live, dialogue.session)
        live.start()
        try:
            panel.start()
            dialogue.say(port.directions())
            if folder and (warning := size_warning(folder.path)):
                with contextlib.suppress(Ended):  # through the box, so that the panel shows it too
                    live.call(lambda: live.box.tell(warning))
            _attend(dialogue)
        finally:
            live.stop()
            live.ended.result()
            panel.stop()


def _attend(dialogue: Dialogue) -> None:
    """Until the box has ended."""
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        from stellwerk.cli._prompt import Prompt  # slow to import, and a service never needs it

        Prompt(dialogue).run()
    else:
        dialogue.work_without_prompt()


def closed(dialogue: Dialogue) -> int:
    live = dialogue.live
    with contextlib.suppress(OSError):  # the terminal may be what has gone
        doubtful = live.undelivered or live.box.inputs.buses_in_trouble
        print((_NOT_SURE if doubtful else _STOPPED).render(dialogue.language), flush=True)
    if isinstance(live.error, HardwareError):
        raise Exit(1, f"stellwerk: {live.error}")
    if live.error:
        raise RuntimeError(f"the box stopped on {live.error!r}") from live.error
    return 0


@contextlib.contextmanager
def _stopping_on_signals(live: LiveBox) -> Iterator[None]:
    """Ctrl-Z is ignored: it would freeze the box with a signal at proceed, or a coil on."""
    before = {}
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGTSTP", "SIGTTIN", "SIGTTOU"):
        if number := getattr(signal, name, None):
            ignored = name in ("SIGTSTP", "SIGTTIN", "SIGTTOU")
            if ignored or name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:  # nohup means what it says
                before[number] = signal.signal(number, signal.SIG_IGN if ignored else lambda *_: live.stop())
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
