"""A state folder of the first release opens with all that is in it, and stored records can gain fields.

Commit 19ab37f wrote `journal-format-1-full.sql`, whose entries show the commands. It is never made anew. The emergency
stop, which would empty `passing`, is in `journal-format-1.sql`.
"""

import contextlib
import dataclasses
import json
import sqlite3
from collections import namedtuple

import pytest

from runtime.rig import Simulated
from stellwerk.books import Entry, Note, Order, Register, Subject, Unit, as_data, as_row, from_data, from_row
from stellwerk.books._rows import STORED_FIELDS
from stellwerk.interlocking.memory import recall, remember
from stellwerk.interlocking.model import Equipment, KeyState, Phase, Reminder, Run
from stellwerk.journal import _store as store
from stellwerk.line_block import EndState, _decoding, as_stored, from_stored
from stellwerk.line_block._state import Trip
from stellwerk.table import Hold
from stellwerk.timetable import Clock
from support import ROOT, table

RECORDS = (Unit, Order, Entry, Note, Trip, Clock, Hold, Reminder)

# What releases have written. A new format is added here; nothing is ever changed.
RELEASED = {
    1: {
        "Unit": "name at to holds came_from secured shunts parked alone gone entry before",
        "Order": "number minute train subject text part detail received withdrawn done used_by",
        "Entry": "number minute train kind part text red green way struck carried",
        "Note": "kind train part",
        "Trip": "id train purpose wrong stage permit after banked returns on_sight route on_line posts"
        " answer progress past_post no_tail forgotten",
        "Clock": "minute rate running",
        "Hold": "stage role kind name position",
        "Reminder": "number text",
    }
}


@pytest.fixture
def text(tmp_path):
    """Fills the state folder, and gives its layout."""
    with contextlib.closing(sqlite3.connect(tmp_path / store.FILE)) as connection:
        connection.executescript((ROOT / "tests/runtime/journal-format-1-full.sql").read_text(encoding="utf-8"))
        return connection.execute("SELECT text FROM layouts").fetchone()[0]


@pytest.fixture
def memory(tmp_path, text):
    with contextlib.closing(store.Store(tmp_path)) as stored:
        return stored.last().memory


@pytest.fixture
def state(text, memory):
    """As on real hardware, where more is taken up than in a simulation."""
    return recall(table(text), Equipment(unproven=frozenset(memory["positions"])), memory, False, True)


def through_json(data):
    return json.loads(json.dumps(data))


def test_every_part_holds_something(memory):
    assert [part for part, value in memory.items() if not value] == ["emergency"]
    assert all(memory["register"].values())


def test_routes(state):
    assert list(state.runs) == ["N1-Cheim", "A-N2"]
    out, into = state.runs.values()
    assert (out.state, out.entered, out.complete, out.proved) == (Phase.STOPPED, False, False, True)
    assert (into.state, into.complete, into.reached, into.released) == (Phase.OCCUPIED, True, 1, 0)
    assert len(into.holds) == 12
    for stage, role, kind, name, position in [
        (0, "path", "section", "A0", None),
        (1, "flank", "derailer", "Gs1", "on"),
        (2, "path", "point", "W2", "left"),
        (4, "overlap", "point", "W3", "right"),
    ]:
        hold = Hold(route="A-N2", stage=stage, role=role, kind=kind, name=name, position=position)
        assert state.holds[kind, name] == (hold,)


def test_points_sections_and_signals(state):
    assert (state.points["W2"].commanded, state.points["W3"].restore) == ("left", "right")
    assert (state.points["W12"].commanded, state.points["W12"].restore) == ("right", "left")
    assert [name for name, it in state.points.items() if it.trailed] == ["W11"]
    assert {name for name, it in state.sections.items() if not it.was_clear} == {"SB", "A0", "G1", "W12"}
    assert state.numbers == {"G1": "7"}
    assert (state.passing, state.orders, state.stopped) == ({"A"}, {"A"}, {"DA", "Ls5"})


def test_bars_counters_alarms_and_the_clock(state):
    assert state.barred == {("section", "G4"), ("signal", "P1")}
    assert state.reminders == {("section", "G11"): (Reminder(number=2, text="wet paint"),)}
    assert state.last_reminder == 2
    assert {name: count for name, count in state.counters.items() if count} == {"release": 1, "zs1": 1, "order": 1}
    assert [it.render() for it in state.alarms.values()] == ["A vehicle has passed A at stop, into A0"]
    assert state.clock == Clock(minute=17 * 60 + 35, rate=4, running=False)


def test_keys_and_sites(state):
    assert state.keys == {
        "ZF1": KeyState(holder="Müller"),
        "ZF2": KeyState(holder="Schulze", lost=True),
        "ZF3": KeyState(),
    }
    assert (state.slots["Adorf"].inserted, state.slots["Adorf"].key) == (True, "ZF1")
    assert (state.slots["Adorf"].released, state.slots["Yard"].released) == (False, True)


def test_the_register(state):
    register, units = state.register, {it.name: it for it in state.register.units}
    assert units["1"] == Unit(name="1", at=0, to=2, holds=(1, 2), entry=3, before=Unit(name="1", at=0, entry=1))
    assert (units["2"].at, units["2"].to) == (4, None)
    stop, withdrawn = register.orders
    words = "fährt in Adorf als zweiter Zug ein und hält an der Trapeztafel"
    assert stop == Order(number=1, minute=1055, train="2", subject=Subject.STOP, text=words, part=2, received=True)
    assert (withdrawn.subject, withdrawn.withdrawn, withdrawn.done) == (Subject.TEXT, True, False)
    assert register.book[2] == Entry(
        number=3, minute=1055, train="1", kind="Fe", part=0, text="Zug 1 darf bis Adorf fahren.", red=(1, 2), way=1
    )
    assert dict(register.marks) == {
        Note(kind="reached", train="1", part=0): 1055,
        Note(kind="reached", train="2", part=4): 1055,
        Note(kind="late", train="2"): 7,
    }
    assert register.asked == (("2", "Zug 2 darf bis Adorf fahren."),)


def test_line_ends(state):
    here, there = state.ends["Bstadt-Cheim"], state.ends["Cheim-Bstadt"]
    trip = Trip(id="1", train="7", stage="taken", permit="acceptance", route="N1-Cheim", answer="yes")
    assert (here.mine, here.theirs) == ((trip._replace(on_line=True),), ())
    assert (there.mine, there.theirs) == ((), (trip,))
    assert (here.begun, here.danger, here.their_danger, here.direction) == (1, True, False, 1)
    assert (there.begun, there.danger, there.their_danger, there.direction) == (0, False, True, -1)
    assert here.heard == (Entry(number=2, minute=1055, train="7", kind="Annahme", part=0, text="Zug 7 ja", way=1),)
    assert [(it.train, it.subject) for it in here.register.orders] == [("7", Subject.VORSICHT)]
    assert [it.way for it in here.register.book] == [1, -1, 0, 1, 1]


def test_the_box_goes_on_from_there(tmp_path, text):
    box = Simulated(tmp_path, text)
    assert "set aside" not in box.faults()
    assert "A-N2" in box.refusal("point W2 right")
    assert "N1-Cheim" in box.refusal("point W4 right")
    box("expect signal A hp0; expect signal N1 hp0; expect signal P1 blocked; expect key ZF2 lost")
    box("refused key issue ZF1 Meier; refused tell Cheim Z 9 ag?; refused train 3 at Adorf")
    box("say Zug 1 in Adorf.; expect stretch Fburg-Adorf clear; reminder remove 2")
    box("reset point W11; expect counter reset 1; release N1; wait 2min; expect counter release 2").kill()
    Simulated(tmp_path, text)("expect route N1-Cheim idle; expect point W2 locked; expect counter release 2").kill()


def test_rows_are_written_as_the_first_release_wrote_them(text, memory, state):
    now = through_json(remember(table(text), state))
    for part in "register", "clock", "reminders", "keys", "sites":
        assert now[part] == memory[part]
    assert now["routes"]["A-N2"] == memory["routes"]["A-N2"]
    assert now["ends"]["Cheim-Bstadt"] == memory["ends"]["Cheim-Bstadt"]


def test_a_folder_that_is_written_to_takes_the_format_of_the_newest_field(tmp_path, text):
    """So an earlier release refuses it and asks for an update. It would drop a trip's new fields without a word."""
    Simulated(tmp_path, text)("block point W5").kill()
    with contextlib.closing(sqlite3.connect(tmp_path / store.FILE)) as connection:
        [version] = connection.execute("PRAGMA user_version").fetchone()
    assert version >= max(max(formats) for formats in STORED_FIELDS.values())


@pytest.mark.parametrize("number", RELEASED)
def test_a_released_format_never_changes(number):
    assert {name: it[number] for name, it in STORED_FIELDS.items() if number in it} == RELEASED[number]


@pytest.mark.parametrize("kind", RECORDS)
def test_a_record_has_the_fields_of_its_table(kind):
    """In the same order, too: trips and entries go to neighbours as they are."""
    formats = STORED_FIELDS[kind.__name__]
    assert list(formats) == sorted(formats)
    first, *later = (names.split() for names in formats.values())
    added = [name for names in later for name in names]
    fields = [name for name in kind._fields if (kind, name) != (Hold, "route")]
    assert fields == first + added, "a new field goes at the end, and into STORED_FIELDS under a new format"
    assert set(added) <= kind._field_defaults.keys()


def test_what_is_stored_by_name_leaves_no_field_out_unnoticed(text, state):
    assert set(as_data(Register())) == set(Register._fields)
    assert set(EndState._fields) - set(as_stored(EndState())) == {"silent", "rings", "bell", "watch"}
    memory = remember(table(text), state)
    run = memory["routes"]["A-N2"] | memory["progress"]["A-N2"]
    derived = {"route", "state", "shown", "lets_pass", "request", "asks"}
    assert {it.name for it in dataclasses.fields(Run)} - set(run) == derived


def with_field(monkeypatch, kind):
    """The class as a later release might have it."""
    name, formats = kind.__name__, STORED_FIELDS[kind.__name__]
    monkeypatch.setitem(STORED_FIELDS, name, {**formats, max(formats) + 1: "extra"})
    return namedtuple(name, (*kind._fields, "extra"), defaults=(*kind._field_defaults.values(), 0))


@pytest.mark.parametrize("kind", RECORDS)
def test_a_new_field_is_stored_and_old_rows_get_its_default(monkeypatch, kind):
    old = kind(*kind._fields)
    row, unstored = through_json(as_row(old)), {"route": "route"} if kind is Hold else {}
    later = with_field(monkeypatch, kind)
    read = from_row(later, row, **unstored)
    assert read._asdict() == old._asdict() | {"extra": 0}
    assert through_json(as_row(read)) == row
    assert from_row(later, through_json(as_row(read._replace(extra=5))), **unstored).extra == 5


def test_a_line_end_opens_when_trips_have_gained_a_field(monkeypatch, memory):
    later = with_field(monkeypatch, Trip)
    monkeypatch.setattr(_decoding, "Trip", later)
    [trip] = from_stored(memory["ends"]["Cheim-Bstadt"], linked=False).theirs
    assert (trip.train, trip.route, trip.extra) == ("7", "N1-Cheim", 0)


def test_the_order_of_fields_in_a_class_does_not_change_a_row():
    turned = namedtuple("Note", "part kind train")
    assert from_row(turned, ["closed", "7", 3]) == turned(kind="closed", train="7", part=3)
    assert as_row(turned(kind="closed", train="7", part=3)) == ["closed", "7", 3]


@pytest.mark.parametrize(
    "row", [["closed", ""], ["closed", "", 3, *[True] * 20], "abc", {"a": 1, "b": 2, "c": 3}, None]
)
def test_a_row_that_fits_no_format_is_refused(row):
    with pytest.raises(ValueError, match="no stored Note"):
        from_data(as_data(Register()) | {"marks": [[row, 0]]})
