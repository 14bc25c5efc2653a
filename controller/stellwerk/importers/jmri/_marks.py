"""Blocks as sections, and masts and heads as signals."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from stellwerk.importers import DraftSection, DraftSignal, Facing, LayoutDraft
from stellwerk.importers.jmri._tables import Tables


class Marks:
    def __init__(self, plan: LayoutDraft, tables: Tables, attached_masts: Iterable[str]) -> None:
        self._plan = plan
        self._tables = tables
        self._sections: dict[str, DraftSection] = {}
        self._signals: dict[tuple[str, str], DraftSignal] = {}
        self._mast_of = {head.name: mast.name for mast in tables.masts for head in tables.heads_of(mast)}
        self._attached = {tables.masts[mast].name for mast in attached_masts}
        # Masts choose first, and among them those whose names need no change.
        masts = sorted((mast.name for mast in tables.masts), key=lambda name: plan.names.fitted(name) != name)
        self._mast_names = {mast: plan.names.new(mast) for mast in dict.fromkeys(masts)}

    def section(self, block: str, otherwise: str = "") -> DraftSection:
        """Track in no block gets a section of its own, which is named in `finish` if it lasts."""
        if not block:
            return DraftSection(otherwise)
        block = self._tables.layout_blocks.use(block).name
        if block not in self._sections:
            self._sections[block] = DraftSection(self._plan.names.new(block), block)
        return self._sections[block]

    def signal(self, mast: str, heads: Sequence[str], onwards: bool = True) -> list[Facing]:
        """All that stands at one place for one direction is one signal."""
        tables = self._tables
        heads = [tables.heads.use(head).name for head in heads if head]
        if not mast and not heads:
            return []
        if not mast and self._mast_of.get(heads[0]) in self._attached:
            self._plan.notes.add("Heads that are attached apart from their masts. The mast's place counts", *heads)
            return []
        if mast := mast or self._mast_of.get(heads[0], ""):
            bean = tables.masts.use(mast)
            own = [tables.heads.use(head.name).name for head in tables.heads_of(bean)]
            key = bean.name, ""
        else:
            bean, own, key = tables.heads[heads[0]], heads[:1], ("", heads[0])
        if key not in self._signals:
            name = self._mast_names.get(key[0]) or self._plan.names.new(bean.name)
            self._signals[key] = DraftSignal(name, *key, remark=bean.remark)
        self._plan.notes.add(
            "Further heads at a signal, which are not driven",
            *(f"{head} (at {self._signals[key].name})" for head in heads if head not in own),
        )
        return [Facing(self._signals[key], onwards)]

    def finish(self) -> None:
        """Once the lines are traced."""
        plan = self._plan
        for section in plan.sections:
            if not section.block:
                section.name = plan.names.new(section.name)
                plan.notes.add("Track in no single block, now sections with no detector", section.name)
        seen = set()
        for line in plan.lines:
            for index, mark in enumerate(line.marks):
                if isinstance(mark, Facing) and mark.signal in seen:
                    twin = replace(mark.signal, name=plan.names.new(mark.signal.name))
                    line.marks[index] = Facing(twin, mark.onwards)
                    plan.notes.add(
                        "Signals that stand in a second place, under a new name there. "
                        "If two panels show the same track, choose one with --panel",
                        twin.name,
                    )
                elif isinstance(mark, Facing):
                    seen.add(mark.signal)
