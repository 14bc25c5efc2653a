"""A file to an XML tree, within limits. No entity is resolved, and no DTD, schema or included file is opened."""

from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from stellwerk.layout.source import Unreadable, decode

MOST_MIB = 32
MOST_ELEMENTS = 500_000
DEEPEST = 500  # JMRI's file history nests by two for each time that a file was stored


def read_xml(path: str) -> Element:
    try:
        with open(path, "rb") as file:
            data = file.read((MOST_MIB << 20) + 1)
    except OSError as error:
        raise Unreadable(f"{path}: cannot be read: {error.strerror}") from error
    if len(data) > MOST_MIB << 20:
        raise Unreadable(f"{path}:1: the file is larger than the limit of {MOST_MIB} MiB; is it the right file?")
    try:
        try:
            return _parse(path, data)
        except (ParseError, LookupError, ValueError):  # an editor may have changed the encoding, but not its name
            return _parse(path, decode(data).lstrip())
    except ParseError as error:
        cause = f"this is not XML, or it is damaged ({ErrorString(error.code)})"
        raise Unreadable(f"{path}:{error.position[0]}: {cause}; give the file that JMRI stored") from error
    except ValueError as error:
        raise Unreadable(f"{path}:1: this is not text, or it is cut short; give the file that JMRI stored") from error


def _parse(path: str, source: bytes | str) -> Element:
    parser = DefusedXMLParser(target=_Builder(path))
    try:
        parser.feed(source)
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise Unreadable(f"{path}: the file defines XML entities, which are not read; store it from JMRI") from error
    return root


class _Builder(TreeBuilder):
    def __init__(self, path: str) -> None:
        super().__init__()
        self._path = path
        self._depth = self._count = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth += 1
        self._count += 1
        if self._depth > DEEPEST:
            raise Unreadable(f"{self._path}: the file nests deeper than the limit of {DEEPEST}; is it the right file?")
        if self._count > MOST_ELEMENTS:
            raise Unreadable(f"{self._path}: the file has more XML elements than the limit of {MOST_ELEMENTS:,}")
        return super().start(tag, attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag)
