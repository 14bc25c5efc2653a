"""The results of case files as JUnit XML."""

from collections.abc import Sequence
from typing import Literal, NamedTuple
from xml.etree import ElementTree

Verdict = Literal["ok", "failure", "error", "skipped"]


class Result(NamedTuple):
    path: str
    verdict: Verdict
    reason: str = ""
    seconds: float = 0


def junit(suite_name: str, results: Sequence[Result]) -> bytes:
    verdicts = [result.verdict for result in results]
    totals = {
        "tests": str(len(results)),
        "failures": str(verdicts.count("failure")),
        "errors": str(verdicts.count("error")),
        "skipped": str(verdicts.count("skipped")),
        "time": f"{sum(result.seconds for result in results):.3f}",
    }
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", totals, name=_text(suite_name))
    for path, verdict, reason, seconds in results:
        case = ElementTree.SubElement(
            suite, "testcase", classname=_text(suite_name), name=_text(path), time=f"{seconds:.3f}"
        )
        if verdict != "ok":
            ElementTree.SubElement(case, verdict, message=_text(reason.partition("\n")[0])).text = _text(reason)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _text(text: str) -> str:
    """ElementTree escapes markup, but would write characters that XML forbids."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
