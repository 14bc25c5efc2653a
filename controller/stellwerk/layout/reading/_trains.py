"""How long trains are, and whether that is enough to tell where their tails are."""

import re
from collections.abc import Iterable

from stellwerk.layout import TRAIN_NUMBER, Section, Sees, Settings
from stellwerk.layout.source import Record
from stellwerk.text import quoted

SHORTEST_TRAIN = 4  # cm; less is sure to be metres, and would free points under the wagons


def train_length(block: Record, key: str) -> float:
    length = block.length(key)
    if 0 < length < SHORTEST_TRAIN:
        block.error(key, f"no train is only {length:g} cm long", f"write centimetres: {length:g} m is {length * 100:g}")
        return 0
    return length


def read_train_lengths(block: Record, given: Record, settings: Settings) -> dict[str, float]:
    """`given` is the block that the settings were read from."""
    lengths: dict[str, float] = {}
    longest_is_wrong = "train_length" in given and not settings.train_length
    for number in block:
        entry = block.record(number, f"train {number}", ("length",))
        entry.require("length")
        length = train_length(entry, "length")
        if not re.fullmatch(TRAIN_NUMBER, number):
            block.error(number, f"{quoted(number)} is no train number", "use up to 12 letters and digits")
        elif number.casefold() in lengths:
            block.error(number, f"train {quoted(number)} is listed twice", "keep one")
        elif length > settings.train_length and not longest_is_wrong:
            cause = f"train {quoted(number)} is longer than 'train_length', which stands for the longest train"
            entry.error("length", cause, f"set 'train_length' in 'settings' to {length:g} or more")
        lengths[number.casefold()] = length
    return lengths


def check_tails_can_be_told(given: Record, settings: Settings, sections: Iterable[Section]) -> None:
    partial = next((it for it in sections if it.sees is not Sees.ALL and not it.no_detector), None)
    if partial and settings.tail_time:
        given.problems.warn(
            given.line_of("tail_time"),
            f"'tail_time' frees a section {settings.tail_time:g} s after a train's front has gone on, so it cannot"
            " protect a train that stops or crawls with its tail on the points",
            "look before you move points behind a train, or give 'train_length' and each section's 'length' instead",
        )
    elif settings.tail_time:
        cause = "'tail_time' does nothing, since every detector is taken to see every vehicle"
        given.problems.warn(given.line_of("tail_time"), cause, "add 'sees: locos' or 'sees: passing', or take it out")
    elif partial and "train_length" not in given and "tail_time" not in given:
        given.problems.error(
            given.line_of("sees") if partial.sees is settings.sees else partial.line,
            f"with 'sees: {partial.sees}', nothing tells when a train's last wagon has left {partial.name}",
            "add 'train_length' to 'settings', in cm, and give the sections their 'length'; or add 'tail_time'",
        )
