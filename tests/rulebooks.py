"""Finding citations in the project's files, and the cited text in the rulebooks."""

import ast
import re

_PARAGRAPHS = r"\(\d+\)(?:(?:, |\u2013)\(\d+\))*"
_AND = r"(?:, | and | to )"
_FV = re.compile(rf"§(§)? (\d+(?(1)(?:{_AND}\d+)*))(?: ({_PARAGRAPHS}))?")
_SECTION = rf"(\d+)\b(?![.\d]\d)(?: ({_PARAGRAPHS}))?"
_RIL = re.compile(rf"\b(436\.\d{{4}}(?:[AVZ]\d\d)?|408\.\d{{4}})((?: {_SECTION}(?:, {_SECTION})*)?)")
_BARE_FV = re.compile(r"\d+ \(\d+\)")
_BARE_RIL = re.compile(r"000\d(?:[AVZ]\d\d| \d+|$).*")
_CITING_CALLS = ("refuse", "because", "check")


def _numbers(text):
    """Of a list with ranges, such as '13 to 16, 28', or of paragraphs."""
    for first, last in re.findall(r"(\d+)\)?(?:(?: to |\u2013\()(\d+))?", text):
        yield from range(int(first), int(last or first) + 1)


def _each(section, paragraphs):
    return [f"{section} ({number})" for number in _numbers(paragraphs)] or [section]


def cited_in_text(text):
    text = re.sub(r"\n[ #]*", " ", _with_column_spelled_out(text))
    for _, sections, paragraphs in _FV.findall(text):
        for section in _numbers(sections):
            yield from _each(f"FV § {section}", paragraphs)
    for module, sections, *_ in _RIL.findall(text):
        for section, paragraphs in re.findall(_SECTION, sections) or [("", "")]:
            yield from _each(f"Ril {module} {section}".strip(), paragraphs)


def _with_column_spelled_out(text):
    """A table may have bare numbers under the heading 'FV §'."""
    lines, column = [], None
    for line in text.splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if "FV §" in cells and len(cells) > 1:
            column = cells.index("FV §")
        elif not line.startswith("|"):
            column = None
        elif column:
            line += f" FV §§ {cells[column]}."
        lines.append(line)
    return "\n".join(lines)


def cited_in_python(source):
    """Also the bare paragraphs, which get their book when the refusal is made."""
    yield from cited_in_text(source)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            if _BARE_FV.fullmatch(node.value):
                yield f"FV § {node.value}"
            elif _BARE_RIL.fullmatch(node.value):
                yield f"Ril 436.{node.value}"
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(_CITING_CALLS):
            for argument in (*node.args, *(it.value for it in node.keywords)):
                text = str(argument.value) if isinstance(argument, ast.Constant) else ""
                if text[:1].isdigit() and not _BARE_RIL.fullmatch(text):
                    yield f"FV § {text}"


def _split(text, heading):
    headings = list(re.finditer(f"^{heading}", text, re.MULTILINE))
    ends = [it.start() for it in headings[1:]] + [len(text)]
    return [(it[1], text[it.start() : end]) for it, end in zip(headings, ends, strict=False)]


def _with_paragraphs(name, text):
    """Only the next number starts a paragraph, since a reference can come to stand at the start of a line too."""
    found, number = {name: text}, 0
    for line in text.splitlines():
        number += bool(re.match(rf"(?:[-| ]*|- [^(]*\*\* )\({number + 1}\)(?!\))", line))
        if number:
            found[f"{name} ({number})"] = f"{found.get(f'{name} ({number})', '')}{line}\n"
    return found


def passages(folder):
    """The text of each module, section and paragraph, by its citation. The FV of 1914 is left out."""
    fv_start, ril_436, ril_408, fv_end = (
        next(folder.glob(f"00{number}_*.txt")).read_text(encoding="utf-8").replace("\f", "") for number in range(4)
    )
    found = {}
    for section, text in _split(fv_start, r"§ (\d+)\. ") + _split(fv_end, r"§ (\d+)\. "):
        found |= _with_paragraphs(f"FV § {section}", text)
    modules = {}
    heading = r".*\t(4\d\d\.\d{4}(?:[AVZ]\d\d)?)\s+Seite \d"
    for module, text in _split(ril_436, heading) + _split(ril_408, heading):
        modules[f"Ril {module}"] = modules.get(f"Ril {module}", "") + text
    for module, whole in modules.items():
        for section, text in _split(whole, r"(\d+) [A-ZÄÖÜ]"):
            found |= _with_paragraphs(f"{module} {section}", text)
    return found | modules
