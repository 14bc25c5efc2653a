"""The register as the outside sees it."""

from typing import Any

from stellwerk.books import Note, Subject, Unit
from stellwerk.interlocking.elements import has_clock
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Step
from stellwerk.interlocking.permissions import register_draft
from stellwerk.timetable import time_of_day
from stellwerk.zlb import LOOKED, RegisterDraft, carry_out, changed_by_orders


def names(kernel: Interlocking, stretches: bool) -> list[str]:
    branch = kernel.table.layout.branch
    return [branch.name(part) for part in branch.parts[stretches::2]]


def part_facts(kernel: Interlocking, name: str) -> dict[str, Any]:
    register, part = kernel.state.register, kernel.table.layout.branch.by_name[name]
    return {
        "state": "occupied" if register.is_occupied(part) else "clear",
        "units": [unit.name for unit in register.holders(part)],
        "marks": [
            mark.kind for mark, _ in register.marks if mark.part == part and not mark.train and mark.kind != LOOKED
        ],
    }


def register_facts(kernel: Interlocking) -> dict[str, dict[str, Any]]:
    step = Step(kernel.table, kernel.equipment, kernel.state)
    register, clock = kernel.state.register, kernel.state.clock
    draft = register_draft(step)
    orders = {
        str(it.number): {"state": "received" if it.received else "written", "train": it.train, "text": it.text}
        for it in register.orders
        if it.open
    }
    entries = register.book[-1].number if register.book else 0
    model = {"state": time_of_day(clock.minute), "rate": clock.rate, "running": clock.running, "entries": entries}
    return {
        "unit": {unit.name: _unit(draft, unit) for unit in draft.present()},
        "order": orders,
        "request": {name: _proposal(step, answer) for name, answer in register.asked},
        "clock": {"model": model} if has_clock(kernel.table.layout) else {},
    }


def _proposal(step: Step, answer: str) -> dict[str, Any]:
    refusal = carry_out(register_draft(step), "say", answer.split())
    return {
        "state": "refuse" if refusal else "grant",
        "answer": answer,
        **(refusal.message.in_all_languages() if refusal else {}),
    }


def _unit(draft: RegisterDraft, unit: Unit) -> dict[str, Any]:
    branch = draft.branch
    word = "running" if unit.runs else "parked" if unit.parked else "shunting" if unit.shunts else "standing"
    return {
        "state": word,
        "at": branch.name(unit.at),
        "to": "" if unit.to is None else branch.name(unit.to),
        "holds": [branch.name(part) for part in unit.holds],
        "late": draft.marks.get(Note("late", unit.name), 0),
        "entry": unit.entry,
        "owes": _owed(draft, unit),
    }


def _owed(draft: RegisterDraft, unit: Unit) -> list[str]:
    """From where it is on, by the timetable and its orders."""
    calls = draft.plan.trains.get(unit.name, ())
    here = next((index for index, it in enumerate(calls) if it.place == unit.at), 0)
    owed = {call.place: list(call.owes) for call in calls[here:]}
    ordered = (it.part or 0 for it in draft.in_force(unit.name, Subject.REPORT))
    owed = {it: changed_by_orders(draft, unit.name, it, owed.get(it, ())) for it in (*owed, *ordered)}
    owed[unit.at] = [
        it for it in owed.get(unit.at, ()) if it not in ("Ak", "FsE", "Fe" * unit.runs, "As" * unit.parked)
    ]
    return [f"{draft.branch.name(place)} {'+'.join(messages)}" for place, messages in owed.items() if messages]
