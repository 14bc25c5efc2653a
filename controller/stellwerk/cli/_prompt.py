"""The interactive prompt: history, completion, and the live state in a bar at the bottom."""

import contextlib
import shutil
import textwrap
import threading
from collections.abc import Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.patch_stdout import patch_stdout

from stellwerk.cli._dialogue import Dialogue
from stellwerk.language import summary
from stellwerk.live import Ended
from stellwerk.text import folded

_ROWS_PER_HEADING = 2


class Prompt(Completer):
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue = dialogue
        self._session: PromptSession[str] = PromptSession(
            f"{dialogue.live.box.layout.name}> ",
            completer=self,
            bottom_toolbar=self._state,
            complete_while_typing=False,
            reserve_space_for_menu=4,
        )
        self._session.app.min_redraw_interval = 0.1

    def run(self) -> None:
        live = self._dialogue.live
        live.call(lambda: live.box.listeners.append(lambda *_: self._session.app.invalidate()))
        with patch_stdout():
            printer = threading.Thread(target=self._print, name="messages", daemon=True)
            printer.start()
            with contextlib.suppress(EOFError, KeyboardInterrupt):
                while not live.ended.done():
                    line = self._session.prompt(handle_sigint=False, pre_run=self._leave_if_ended)
                    # A `wait` must not take the prompt away: the next line may be an emergency stop.
                    self._dialogue.execute(line, wait_for_time=False)
            live.stop()
            printer.join()

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        *words, started = document.text_before_cursor.split(" ")
        for choice in self._dialogue.session.grammar.complete([word for word in words if word]):
            if folded(choice).startswith(folded(started)):
                yield Completion(choice, -len(started))

    def _print(self) -> None:
        for text in self._dialogue.messages():
            print(text)
        if loop := self._session.app.loop:
            with contextlib.suppress(RuntimeError):
                loop.call_soon_threadsafe(self._leave_if_ended)

    def _leave_if_ended(self) -> None:
        app = self._session.app
        if self._dialogue.live.ended.done() and app.future and not app.future.done():
            app.exit(exception=EOFError)

    def _state(self) -> str:
        live = self._dialogue.live
        try:
            rows = summary(live.copy_of_kernel(), self._dialogue.language)
        except Ended:
            return ""
        width = max(20, shutil.get_terminal_size().columns - 17)
        lines = []
        for heading, items in rows:
            wrapped = textwrap.wrap(", ".join(items) or "-", width, max_lines=_ROWS_PER_HEADING, placeholder=" ...")
            lines += [f" {'' if number else heading:15}{text}" for number, text in enumerate(wrapped)]
        return "\n".join(lines)
