"""Files for the two watchers that act when the box is killed or hangs: the command station, and systemd."""

from collections.abc import Iterator, Sequence

from stellwerk.layout import Layout, Signal
from stellwerk_hardware.channels import specs

_HIGHEST_ASPECT_ADDRESS = 1023  # EXRAIL packs the address and the aspect into 16 signed bits


class CannotGenerate(Exception):
    pass


def exrail(layout: Layout, bus: str) -> str:
    """The frame is the one that was seen to fire on CommandStation-EX 5.6.0, 2 s after the last beat."""
    pin = specs.WATCHDOG_PIN
    wired = [signal for signal in layout.signals.values() if signal.drive and signal.drive.bus == bus]
    stops = [f"    {' '.join(_to_stop(signal))}  // {_comment(signal.name)}" for signal in wired]
    return "\n".join(
        [
            f"// Stellwerk's watchdog for {_comment(layout.name)}. Add it to myAutomation.h, and flash the station.",
            f"HAL(Bitmap,{pin},1)",
            "AUTOSTART SEQUENCE(9901)",
            f"  AT({pin})",
            "  FOLLOW(9902)",
            "SEQUENCE(9902)",
            f"  RESET({pin})",
            f"  ATTIMEOUT({pin},2000)",
            "  IFTIMEOUT",
            "    ESTOPALL",
            *stops,
            '    BROADCAST("<U HOSTLOST>\\n")',
            "    FOLLOW(9901)",
            "  ENDIF",
            "  FOLLOW(9902)",
        ]
    )


def _comment(text: str) -> str:
    """A backslash at the end of a C comment would swallow the next line."""
    return "".join(char if char.isascii() and (char.isalnum() or char in " -_.") else "_" for char in text)


def _to_stop(signal: Signal) -> Iterator[str]:
    assert signal.drive
    spec = signal.drive.spec
    rest = signal.rest if signal.rest in spec.pictures else next(iter(spec.pictures))
    match spec:
        case specs.ExtendedPictures(address, numbers):
            if address > _HIGHEST_ASPECT_ADDRESS:
                raise CannotGenerate(
                    f"EXRAIL sends no aspects above address {_HIGHEST_ASPECT_ADDRESS}; give {signal.name} a lower one"
                )
            yield f"ASPECT(({address}),{numbers[rest]})" if address < 0 else f"ASPECT({address},{numbers[rest]})"
        case specs.BasicPictures(pictures):
            yield from (_accessory(*command) for command in pictures[rest])
        case specs.Lamps(pictures, inverted):
            ordered = sorted(spec.pins, key=lambda pin: pin in pictures[rest])
            yield from (_pin(pin, (pin in pictures[rest]) != inverted) for pin in ordered)
        case specs.DrivenPictures(specs.Accessory(address, swapped), sides):
            yield _accessory(address, sides[rest] ^ swapped)
        case specs.DrivenPictures(specs.Relay(pin, swapped, inverted), sides):
            yield _pin(pin, bool(sides[rest] ^ swapped ^ inverted))


def _accessory(address: int, bit: int) -> str:
    return f"{'ACTIVATEL' if bit else 'DEACTIVATEL'}({address})"


def _pin(pin: int, high: bool) -> str:
    return f"{'SET' if high else 'RESET'}({pin})"


def systemd_unit(layout: Layout, command: Sequence[str], user: str) -> str:
    return f"""\
# Save as /etc/systemd/system/stellwerk.service, then: sudo systemctl enable --now stellwerk
[Unit]
Description=Stellwerk: {_comment(layout.name)}
After=network.target
StartLimitIntervalSec=0

[Service]
Type=notify
User={user}
ExecStart={" ".join(map(_quoted, command))}
# lgpio makes its notification pipes in the working directory.
WorkingDirectory=~
WatchdogSec=5
Restart=on-failure
RestartSec=2
TimeoutStopSec=20
# If memory runs out and the web process is killed, the box goes on and starts another.
OOMPolicy=continue

[Install]
WantedBy=multi-user.target"""


def _quoted(word: str) -> str:
    if not word.isprintable():
        raise CannotGenerate(f"{word!r} cannot stand in a unit file")
    for special, escaped in ("\\", "\\\\"), ('"', '\\"'), ("%", "%%"), ("$", "$$"):
        word = word.replace(special, escaped)
    return f'"{word}"'
