"""Rewrites the parts of the manual that are made from the code. Run it with `make docs`."""

import re
from collections.abc import Iterator
from pathlib import Path

from stellwerk.interlocking.routes import TABLE, Unless
from stellwerk.language import FORMS

DOCS = Path(__file__).parent


def machine() -> Iterator[str]:
    arrows: dict[tuple[str, str], dict[str, None]] = {}
    for row in TABLE:
        for source in row.sources:
            if row.dest and row.dest is not source:
                arrows.setdefault((source, row.dest), {})[row.trigger] = None
    yield from ("```mermaid", "stateDiagram-v2", "    [*] --> idle")
    yield from (f"    {source} --> {dest}: {', '.join(triggers)}" for (source, dest), triggers in arrows.items())
    yield from ("```", "", "| Trigger | From | Guards | To |", "| --- | --- | --- | --- |")
    for row in TABLE:
        guards = row.guards.guards if isinstance(row.guards, Unless) else row.guards
        names = ("fails: " if isinstance(row.guards, Unless) else "") + ", ".join(f"`{it.__name__}`" for it in guards)
        yield f"| {row.trigger} | {', '.join(row.sources)} | {names} | {row.dest or '(stays)'} |"


def commands() -> Iterator[str]:
    yield from ("| Command | Does |", "| --- | --- |")
    for form in FORMS:
        pattern = form.pattern.replace("|", "\\|")
        yield f"| `{pattern}` | {form.help.render()} |"


def regenerated(text: str) -> str:
    parts = {"machine": machine, "commands": commands}
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)",
        lambda found: found[1] + "".join(f"{line}\n" for line in parts[found[2]]()) + found[3],
        text,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(regenerated(page.read_text("utf-8")), "utf-8")
