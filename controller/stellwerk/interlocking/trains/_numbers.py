"""Train numbers. Each stands in the section of its train's front, and goes along with that."""

from stellwerk.interlocking.model import Step, Train
from stellwerk.layout import Kind


def set_number(step: Step, section: str, number: str | None) -> None:
    """It names the train that is in this section, in place of any number that that had."""
    trains = _trains_in(step, section)
    for train in trains if len(trains) == 1 else ():
        _write(step, _numbered_section(step, train), None)
        for held in (*train.sections, *train.reach):
            step.state.trains[held] = tuple(
                it._replace(length_unknown=False) if it == train else it for it in step.state.trains[held]
            )
    for other in [name for name, it in step.state.numbers.items() if it == number]:
        _write(step, other, None)
    _write(step, section, number)


def number_in(step: Step, section: str | None) -> str | None:
    """Of the train that is in this section with any part of it."""
    if not section or not step.state.numbers:
        return None
    places = (section, *(_numbered_section(step, it) for it in _trains_in(step, section)))
    return next((step.state.numbers[it] for it in places if it in step.state.numbers), None)


def has_fahrerlaubnis(step: Step, train: Train) -> bool:
    """The Zugleiter's register has its number as under way."""
    number = (number_in(step, train.front) or "").casefold()
    return any(it.runs and it.name.casefold() == number for it in step.state.register.units)


def length_of(step: Step, train: Train) -> float:
    """Its own, if the layout has one for its number and it is still the same train. Otherwise the longest."""
    longest = step.layout.settings.train_length
    if train.length_unknown or not step.layout.train_lengths or not (section := _numbered_section(step, train)):
        return longest
    return step.layout.train_lengths.get(step.state.numbers[section].casefold(), longest)


def pass_number(step: Step, train: Train, to: str | None) -> None:
    """Its number goes to that section, unless another train's stands there. With None, it is gone."""
    if (section := _numbered_section(step, train)) and section != to:
        number = step.state.numbers[section]
        if to not in step.state.numbers:
            _write(step, section, None)
            _write(step, to, number)


def drop_number(step: Step, section: str) -> None:
    if section in step.state.numbers:
        _write(step, section, None)


def _trains_in(step: Step, section: str) -> list[Train]:
    return [it for it in step.state.trains.get(section, ()) if section in it.sections]


def _numbered_section(step: Step, train: Train) -> str | None:
    """The foremost of its sections with a number that is not another train's."""
    for section in train.sections if step.state.numbers else ():
        others = (it for it in step.state.trains.get(section, ()) if it != train)
        if section in step.state.numbers and (section == train.front or all(it.front != section for it in others)):
            return section
    return None


def _write(step: Step, section: str | None, number: str | None) -> None:
    if section:
        step.touched[Kind.SECTION, section] = None
        if number:
            step.state.numbers[section] = number
        else:
            step.state.numbers.pop(section, None)
