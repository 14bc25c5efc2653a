"""What JMRI's system names say of the hardware."""

import re

from stellwerk.importers.jmri._tables import Bean, is_set, value

_DCC_SYSTEMS = (
    *("dcc", "dccpp", "easydcc", "ecos", "lenz", "loconet", "marklin"),
    *("mrc", "nce", "roco", "sprog", "srcp", "tams", "xpa", "zimo"),
)
_CLOSED_IS_ONE = ("dcc", "easydcc", "loconet", "marklin", "mrc", "nce", "sprog", "tams")  # as the NMRA has it
_UNCERTAIN = ("ecos", "marklin", "srcp", "tams", "xpa", "zimo")  # JMRI's source does not tell what reaches the rails
_USUAL_PREFIXES = {
    "D": "dccpp",
    "DCCPP": "dccpp",
    "E": "easydcc",
    "L": "loconet",
    "N": "nce",
    "S": "sprog",
    "X": "lenz",
    "Z": "roco",
}


def system_and_number(bean: Bean, letter: str) -> tuple[str, int]:
    """Such as loconet and 17 for LS17. Users choose the prefix, so it counts only if the table does not tell."""
    match = re.fullmatch(rf"([A-Za-z]|DCCPP)[0-9]*{letter}([0-9]{{1,5}})", bean.system_name)
    if not match:
        return "", 0
    package = re.match(r"jmri\.(?:jmrix\.)?(\w+)\.", bean.manager)
    return package[1] if package else _USUAL_PREFIXES.get(match[1], ""), int(match[2])


def accessory(turnout: Bean) -> int | None:
    system, number = system_and_number(turnout, "T")
    if value(turnout.xml, "feedback") in ("BSTURNOUT", "BSOUTPUT"):  # it numbers an entry in DCC-EX's own table
        return None
    highest = 999 if system == "mrc" else 2044  # beyond that, MRC numbers its routes
    return number if system in _DCC_SYSTEMS and 1 <= number <= highest else None


def is_uncertain(turnout: Bean) -> bool:
    return accessory(turnout) is not None and system_and_number(turnout, "T")[0] in _UNCERTAIN


def direction(turnout: Bean, thrown: bool) -> int:
    """What its decoder got from JMRI's command station, and so must get from ours."""
    return thrown ^ is_set(turnout.xml, "inverted") ^ (system_and_number(turnout, "T")[0] in _CLOSED_IS_ONE)
