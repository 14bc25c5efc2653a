"""The probes' history as a value change dump. Every line is one bit, since PulseView shows no others."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from stellwerk import __version__
from stellwerk.testing.rigs._probes import Probes


def write_vcd(probes: Probes, file: TextIO) -> None:
    from vcd.writer import VCDWriter

    writer = VCDWriter(file, timescale="1 ms", date="", version=f"Stellwerk {__version__}")
    wires = [(probe, word) for probe, words in probes.words.items() for word in words]
    # PulseView may leave the scope out, so the name says it all.
    names = distinct(_plain("_".join((*probe, word))) for probe, word in wires)
    variables = {
        wire: writer.register_var(wire[0].owner, name, "wire", size=1) for wire, name in zip(wires, names, strict=True)
    }
    for time, probe, level in probes.history:
        for word in probes.words[probe]:
            writer.change(variables[probe, word], round(time * 1000), "x" if level is None else level == word)
    writer.close(round(probes.elapsed * 1000) + 1)  # a viewer draws no level that lasts for no time


def _plain(name: str) -> str:
    """The format is ASCII, and gives meanings to its punctuation."""
    return re.sub("[^A-Za-z0-9_-]", lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), name)


def trace_paths(folder: str, names: Iterable[str]) -> list[str]:
    return [str(Path(folder, f"{name}.vcd")) for name in distinct(map(file_name, names))]


def file_name(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name).encode()[:200].decode(errors="ignore")


def distinct(names: Iterable[str]) -> list[str]:
    """For names without `~`. Some file systems ignore case."""
    counts: dict[str, int] = {}
    result = []
    for name in names:
        count = counts[name.casefold()] = counts.get(name.casefold(), 0) + 1
        result.append(f"{name}~{count}" if count > 1 else name)
    return result
