"""The public class. pytest imports it at every start, so the box itself is imported only when one is made."""

import os
from typing import Self

from stellwerk.testing import Failed

_LONGEST_TIMEOUT = 3600


class SignalBox:
    """A started signal box: sections clear, points normal, signals at stop. Close it, or use it in a `with` block.

    Without `bench`, the layout is simulated on a virtual clock. With a bench file, the layout's real buses are worked
    in real time. With `vcd`, a trace of all channels is written there on closing. Raises `SetupError`.
    """

    def __init__(
        self,
        layout: str | os.PathLike[str],
        *,
        bench: str | os.PathLike[str] | None = None,
        vcd: str | os.PathLike[str] | None = None,
    ) -> None:
        from stellwerk.testing.opening import open_bench, open_layout, started

        table = open_layout(os.fspath(layout))
        wiring = None if bench is None else open_bench(os.fspath(bench), table.layout)
        self._rig = started(table, wiring, "en", None if vcd is None else os.fspath(vcd))

    def do(self, commands: str) -> None:
        """Carry out lines of the command language, as in a case file. Raises `Failed` or `Unsupported`."""
        __tracebackhide__ = True
        for line in commands.splitlines():
            reply = self._rig.execute(line)
            if not reply.ok:
                raise Failed(self._rig.with_context(f"{line.strip()}: {reply.reason}"))
            if reply.quit:
                self.close()
                break

    def state(self, kind: str, name: str) -> str:
        """An element's state now, in the word that `expect` compares: `state("point", "W1")` may be "left"."""
        __tracebackhide__ = True
        return self._rig.state(kind, name)

    def wait_for(self, kind: str, name: str, word: str, *, timeout: float = 10) -> None:
        """Let time pass until `expect KIND NAME WORD` holds. Raises `Failed` after `timeout` seconds."""
        __tracebackhide__ = True
        if not 0 <= timeout <= _LONGEST_TIMEOUT:
            raise ValueError(f"the timeout cannot be {timeout}; give seconds from 0 to {_LONGEST_TIMEOUT}")
        reply = self._rig.wait_for(f"expect {kind} {name} {word}", timeout)
        if not reply.ok:
            raise Failed(self._rig.with_context(reply.reason))

    def close(self) -> None:
        """Put the signals to stop and the bench's outputs to rest. A second call does nothing."""
        self._rig.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
