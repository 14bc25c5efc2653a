"""JMRI's tables of turnouts, sensors, blocks and signals, which all its panels share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

CLOSED, THROWN = "2", "4"
INACTIVE = "4"


def value(element: Element, key: str) -> str:
    """JMRI has moved many values from attributes to child elements, and for some years wrote both."""
    return (element.findtext(key) or element.get(key) or "").strip()


def is_set(element: Element, key: str) -> bool:
    return value(element, key).casefold() in ("true", "yes")


@dataclass(frozen=True)
class Bean:
    system_name: str
    user_name: str = ""
    manager: str = ""  # the Java class of its table, which tells the kind of hardware
    xml: Element = field(default_factory=lambda: Element("missing"))

    @property
    def name(self) -> str:
        return self.user_name or self.system_name

    def __str__(self) -> str:
        return f"{self.user_name} ({self.system_name})" if self.user_name else self.system_name

    @property
    def remark(self) -> str:
        return f"{self}: {comment}" if (comment := value(self.xml, "comment")) else str(self)


class Beans:
    def __init__(self, root: Element, table: str) -> None:
        self._by_system_name = {
            value(it, "systemName"): Bean(value(it, "systemName"), value(it, "userName"), parent.get("class", ""), it)
            for parent in root.iterfind(table)
            for it in parent
            if value(it, "systemName")
        }
        self._by_user_name = {bean.user_name: bean for bean in self if bean.user_name}
        self._used: set[str] = set()

    def __iter__(self) -> Iterator[Bean]:
        return iter(self._by_system_name.values())

    def __getitem__(self, name: str) -> Bean:
        """By either name. One that no table has may be defined in another file."""
        return self._by_user_name.get(name) or self._by_system_name.get(name) or Bean(name)

    def use(self, name: str) -> Bean:
        self._used.add(self[name].system_name)
        return self[name]

    def unused(self) -> list[str]:
        return [str(bean) for bean in self if bean.system_name not in self._used]


class Tables:
    def __init__(self, root: Element) -> None:
        self.turnouts = Beans(root, "turnouts")
        self.sensors = Beans(root, "sensors")
        self.blocks = Beans(root, "blocks")
        self.layout_blocks = Beans(root, "layoutblocks")
        self.heads = Beans(root, "signalheads")
        self.masts = Beans(root, "signalmasts")
        self.pairs = {
            (self.masts[source].name, self.masts[destination].name): it
            for logic in root.iterfind("signalmastlogics/signalmastlogic")
            for it in logic.iterfind("destinationMast")
            if (source := value(logic, "sourceSignalMast") or value(logic, "source"))
            and (destination := value(it, "destinationSignalMast") or value(it, "destination"))
        }

    def heads_of(self, mast: Bean) -> list[Bean]:
        """A mast that is made of heads names them in its system name: IF$shsm:basic:one-searchlight(IH1)."""
        if "$shsm:" not in mast.system_name:
            return []
        _, _, heads = mast.system_name.partition("(")
        return [self.heads[name] for name in re.split(r"\):?\(", heads.removesuffix(")")) if name]
