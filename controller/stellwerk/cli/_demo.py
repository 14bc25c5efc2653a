"""`demo`: an evening on the packaged example line."""

import contextlib
from argparse import Namespace
from importlib.resources import as_file, files

from stellwerk.cli._dialogue import Dialogue
from stellwerk.cli._files import open_table, read
from stellwerk.cli._panel_port import PanelPort
from stellwerk.cli._run import closed, operate
from stellwerk.demo import StoryPlayer, evening
from stellwerk.live import LiveBox
from stellwerk.text import Message as M

_TRY = M(
    "The crews work by themselves; their commands start with '>'. Try 'point W11 left', 'fault point W2 lost' and\n"
    "'repair point W2', or 'show site'. Tab completes; 'quit' or Ctrl-C ends.\n",
    "Das Personal arbeitet von selbst; seine Befehle beginnen mit '>'. Zum Ausprobieren: 'point W11 left',\n"
    "'fault point W2 lost' und 'repair point W2', oder 'show site'. Tab ergänzt; 'quit' oder Strg-C beendet.\n",
)


def demo(options: Namespace) -> int:
    with as_file(files("stellwerk.examples") / "line.yaml") as path:
        table = open_table(str(path))
        head = read(str(path)).partition("\nformat:")[0]

    dialogue = Dialogue(options.lang)

    def prepare(_: LiveBox) -> None:
        dialogue.say("\n".join(line[2:] for line in head.splitlines()[1:]) + "\n")
        dialogue.say(_TRY.render(options.lang))
        StoryPlayer(dialogue.session, evening)

    with contextlib.closing(PanelPort(options)) as port:
        port.open()
        operate(table, port, dialogue, simulate=True, prepare=prepare)
    return closed(dialogue)
