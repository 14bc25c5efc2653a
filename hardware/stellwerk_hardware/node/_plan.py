"""From specs to the records of a node's pin plan."""

from stellwerk_hardware.channels import HardwareError, specs

Record = list[int]
STAYS = 2
_NO_PIN = 99
_INPUT, _LAMPS, _COILS, _MOTOR, _SERVO = range(5)


def mask(pins: tuple[int, ...]) -> int:
    return sum(1 << pin for pin in set(pins))


def _ms(seconds: float) -> int:
    return round(seconds * 1000)


def input_record(spec: specs.Sense) -> Record:
    prompt = 2 if spec.prompt is None else int(spec.prompt == spec.active_high)
    return [_INPUT, spec.pin, ("none", "up", "down").index(spec.pull), _ms(spec.debounce), prompt]


def lamps_record(spec: specs.Lamps, safe: str, fade: float) -> Record:
    return [_LAMPS, mask(spec.pins), mask(spec.pictures[safe]), spec.inverted, _ms(fade), 0]


def drive_record(spec: specs.DriveSpec, safe: int, recharge: float) -> Record:
    match spec:
        case specs.Coils(pins, pulse, inverted):
            return [_COILS, safe, *pins, inverted, _ms(pulse), _ms(recharge)]
        case specs.Motor(pins, inverted):
            return [_MOTOR, safe, *pins, inverted]
        case specs.Servo(pin, widths, travel, frog, inverted):
            return [_SERVO, safe, pin, *widths, _ms(travel), _NO_PIN if frog is None else frog, inverted]
    raise HardwareError(f"a node cannot work {spec}")


def share_out_pwm(plan: list[Record]) -> None:
    """Say which lamps fade. Pins 16 apart share a PWM channel, and channels 2n and 2n + 1 share a frequency."""
    taken = {record[2] % 16 ^ partner for record in plan if record[0] == _SERVO for partner in (0, 1)}
    for record in plan:
        if record[0] == _LAMPS and record[4]:
            for pin in specs.NODE_PINS:
                if record[1] >> pin & 1 and pin % 16 not in taken:
                    taken.add(pin % 16)
                    record[5] |= 1 << pin
