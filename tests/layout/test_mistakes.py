"""Each mistake is reported with its line, its cause and a suggestion."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stellwerk.loading import load
from support import BSTADT, LINE, ROOT, layout, problems, table

TALHEIM = (ROOT / "controller/stellwerk/examples/talheim.yaml").read_text()


def line_of(text, fragment):
    return text[: text.index(fragment)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("W3.left [G4]", "W3.lefft [G4]", "point W3 has no leg 'lefft'; did you mean 'W3.left'?"),
        ("W3.left [G4]", "W3.a [G4]", "point W3 has no leg 'a'"),
        ("W3.left [G4]", "W3 [G4]", "W3 needs a leg; write one of W3.tip, W3.left, W3.right"),
        ("[G4] buffer", "[G4] W9.rihgt", "'rihgt' is not a leg; did you mean 'W9.right'?"),
        ("[G4] buffer", "[G4] W9.tip", "W9.left is not connected to anything"),
        ("[G4] buffer", "[G4] W1.tip", "W1.tip is used twice, first on line 11"),
        ("[G4] buffer", "[G4]  ", "cannot start or end with '[G4]'"),
        ("[G4] buffer", "[G4 buffer", "'[G4' has one bracket only"),
        ("[G4] buffer", "[G4] <X> buffer", "'<X>' points both ways"),
        ("[G4] buffer", "[G4] N1> buffer", "signal N1 stands in two places, first on line 14"),
        ("[G4] buffer", "[G4] W2.left buffer", "'W2.left' stands in the middle of a line"),
        ("[G4] buffer", "[G4] ...", "'...' stands at one end only"),
        ("[G4] buffer", f"[{'G' * 65}] buffer", "longer than the limit of 64"),
        ("- W3.left [G4] buffer", "- [G4] buffer", "a track line starts with an end"),
        ("- W3.left [G4] buffer", "- W3.left: buffer", "each item of 'tracks' must be plain text"),
        ("signals:", "signls:", "unknown key 'signls' in the layout; did you mean 'signals'?"),
        ("W1: {normal: left}", "W1: {nromal: left}", "unknown key 'nromal' in point W1; did you mean 'normal'?"),
        ("W1: {normal: left}", "W1: {normal:left}", "put a space after the colon"),
        ("W1: {normal: left}", "W1: {normal: lfet}", "'normal' cannot be 'lfet'; did you mean 'left'?"),
        ("W1: {normal: left}", "W1: {normal: [left]}", "needs a single value"),
        ("W1: {normal: left}", "W1: left", "point W1 must be written as 'key: value' pairs"),
        ("W1: {normal: left}", "W1: {normal: left", "not valid YAML"),
        ("W1: {normal: left}", "W11: {normal: left}", "unknown point 'W11': no track line has it; did you mean 'W1'?"),
        ("W1: {normal: left}", "Gs1: {}", "the track lines have it as a derailer"),
        ("W1: {normal: left}", "W1: {coupled: W1}", "cannot be paired with itself"),
        ("W1: {normal: left}", "W1: {three_way: W9}", "unknown point 'W9'"),
        ("W1: {normal: left}", "W1: !!python/object:os.system {}", "YAML tags"),
        ("W2: {normal: right}", "W1: {normal: right}", "duplicate key 'W1', first on line 20"),
        ("  W2: {normal: right}", "\tW2: {normal: right}", "indented with a tab; indent with spaces"),
        ("  W2: {normal: right}", "  W2: {normal: right}\x07", "control character (code 7)"),
        ("Ls1: {kind: shunt}", "Ls1: {kind: shunt, overlap: 2}", "'overlap' is for main signals"),
        ("Ls1: {kind: shunt}", "Ls1: {kind: distant}", "does not show which main signal"),
        ("Ls1: {kind: shunt}", "Ls1: {follows: Ls3}", "unknown main signal 'Ls3'"),
        ("P1: {shunt: true}", "P1: {overlap: 99}", "'overlap' 99 is out of range"),
        ("G3: {siding: true}", "G3: {siding: maybe}", "write true or false"),
        ("format: 1", "format: 2", "reads format 1, not '2'; update Stellwerk"),
        ("name: Bstadt", "settings: {throw_time: -1}", "out of range; give seconds from 0 to 3600"),
        ("name: Bstadt", "settings: {clear_delay: .nan}", "'clear_delay' cannot be '.nan'"),
        ("name: Bstadt", "routes: {A-N9: {drop: true}}", "unknown route 'A-N9'; did you mean"),
        ("name: Bstadt", "routes: {A-N1: {excludes: A-N1}}", "cannot exclude itself"),
        ("name: Bstadt", "routes: {A-N1: {protect: {W3.left: Gs1}}}", "unknown flank leg of route A-N1 'W3.left'"),
        ("name: Bstadt", "routes: {A-N1: {protect: {W2.left: W3}}}", "point W3 needs a position"),
        ("name: Bstadt", "routes: {A-N1: {protect: {W2.left: W4 right}}}", "W4 cannot protect route A-N1"),
        ("name: Bstadt", "routes: {A-N1: {protect: {W2.left: Gs9}}}", "did you mean 'Gs1'?"),
        ("name: Bstadt", "point_panels: {X: {points: [W9]}}", "unknown point 'W9'"),
        ("name: Bstadt", "interfaces: {X: {exit_route: N1-Dorf}}", "unknown route 'N1-Dorf'"),
        ("name: Bstadt", "zlb: {places: [{name: A, kind: stafed}, {name: B}]}", "did you mean 'staffed'?"),
    ],
)
def test_mistake_in_the_track_or_its_entries(old, new, expected):
    text = BSTADT.replace(old, new)
    found = problems(text)
    assert [it for it in found if it.startswith(f"{line_of(BSTADT, old)}: ") and expected in it], found


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("dcc 2}", "dcc 1}", "address 1 on bus dcc is used twice: for the drive of point W2, and for the drive of"),
        ("dcc 2}", "dcc 5 offset=-4}", "address 1 on bus dcc is used twice"),
        ("dcc 2}", "dcc 2045}", "address 2045 is out of range; give a whole number from 1 to 2044"),
        ("dcc 2}", "dcc 0}", "address 0 is out of range"),
        ("dcc 2}", "dcc 65537}", "out of range"),
        ("dcc 2}", "dcc 2 swaped}", "'swaped' has no meaning here; did you mean 'swapped'?"),
        ("dcc 2}", "dcc 2><a 7 1}", "address cannot be '2><a'"),
        ("dcc 2}", "dc 2}", "unknown bus 'dc'; did you mean 'dcc'?"),
        ("dcc 2}", "dcc relay 3}", "pin 3 belongs to the motor shield"),
        ("dcc 2}", "dcc coils left=30 right=31}", "the device on this bus cannot be 'coils'"),
        ("dcc 2}", "gpio 7}", "the kind of device is missing"),
        ("dcc 2}", "gpio coils left=7}", "a pin is needed for each position"),
        ("dcc 2}", "gpio coils left=7 right=7}", "pin 7 is used twice"),
        ("dcc 2}", "gpio coils left=7 right=8 pulse=5}", "pulse= 5 is out of range"),
        ("dcc 2}", "gpio coils left=7 left=8}", "'left=' is given twice"),
        ("dcc 2}", "gpio servo 7 left=100 right=1500}", "pulse width 100 is out of range"),
        ("dcc 2}", "gpio servo 7 left=1000 right=1500 travel=3}", "while its servo still moves"),
        ("dcc 2}", "dcc 2, feedback: gpio 7}", "no contact is named"),
        ("dcc 2}", "dcc 2, coupled: W1}", "W2 is moved by the motor of W1"),
        ("gpio 5}", "gpio 4}", "pin 4 on bus gpio is used twice"),
        ("gpio 5}", "gpio 28}", "pin 28 is out of range; give a whole number from 0 to 27"),
        ("gpio 5}", "gpio 2 pull=down}", "pin 2 has a pull-up resistor on the board"),
        ("101 hp0=0 hp1=1 hp2=2", "101 hp0=0 hp1=1", "signal A must show hp2, which is not wired"),
        ("101 hp0=0 hp1=1", "101 hp1=1", "hp0 is not wired"),
        ("101 hp0=0 hp1=1", "101 hp0=1 hp1=1", "hp1 is wired the same as hp0"),
        ("101 hp0=0", "101 hp0=32", "aspect number 32 is out of range"),
        ("103 vr0=0 vr1=1 vr2=2", "103 vr0=0 vr1=1", "signal a must show vr2"),
        ("dcc 11}", "dcc basic hp0=11 hp1=11g}", "'11' names no output"),
        ("dccex, port: /dev/ttyACM0", "dccex", "bus dcc has no 'port'"),
        ("/dev/ttyACM0", "'socket://:2560'", "the port cannot be"),
        ("type: gpio", "type: gpoi", "did you mean 'gpio'?"),
    ],
)
def test_mistake_in_the_wiring(old, new, expected):
    (found,) = problems(TALHEIM.replace(old, new))
    assert found.startswith(f"{line_of(TALHEIM, old)}: ")
    assert expected in found


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("key: gpio out=20", "key: gpio in=20", "a broken wire would read as 'key out'"),
        ("key: keys in=A3", "key: keys out=A3", "a broken wire would read as 'key in'"),
        ("buttons: {W11: gpio 21", "buttons: {W13: gpio 21", "unknown key 'W13' in the buttons of Adorf"),
        ("buttons: {W11: gpio 21", "buttons: {W11: gpio 2", "pin 2 on bus gpio is used twice"),
        ("W21: {points: [W21]", "W21: {points: [W21, W11]", "W11 belongs to Adorf already"),
        ("W23: {points: [W23], after: Gs23", "W23: {points: [W23], after: Gs32", "unknown lock 'Gs32'"),
        ("Gs23: {points: [Gs23],", "Gs23: {points: [Gs23], after: W23,", "lock Gs23 needs its own key"),
        ("W21: {points: [W21]", "Adorf: {points: [W21]", "the name Adorf is used on line"),
        ("  Yard:\n    points: [W5]\n    sections: [G6, G7]", "  Yard:\n    points: [W5]", "out of area Yard, into G6"),
        ("entry_signal: 60B", "entry_signal:", "an interface has one entry signal"),
        ("magnet: gpio 27", "magnet: keys A7", "would stay on if the bus failed"),
        ("settings:", "routes: {Ls5-G6: {drop: true}}\nsettings:", "Ls5-G6 cannot be dropped"),
        ("settings:", "diagram: {cut: G99}\nsettings:", "unknown section 'G99'"),
        ("keys: [ZF1, ZF2]", "keys: [ZF1, ZF1]", "key ZF1 is listed twice"),
        ("exit_route: N5-TA", "exit_route: Ls1-G3", "unknown route 'Ls1-G3'"),
        ("A0.set:", "A0.sett:", "did you mean 'A0.set'?"),
        ("desk-lamps A0", "desk-lamps C0", "an expander's pin cannot be 'c0'"),
        ("address: 0x21", "address: 0x20", "both use the address 0x20 on I2C bus 1"),
        ("address: 0x21", "address: 0x40", "'address' cannot be '0x40'"),
        ("interrupt: gpio 4", "interrupt: dcc 66", "must go to one of the Raspberry Pi's own pins"),
        ("drive: dcc 5}", "drive: keys coils left=B3 right=B4}", "the device on this bus cannot be 'coils'"),
        ("hp0=0 hp1=1 sh1=4}", "hp0=0 hp1=1}", "signal P1 must show sh1"),
        ("hp0=6 kennlicht=7", "hp0=6", "signal DA must show kennlicht"),
        ("R: {kind: limit}", "R: {kind: limit, drive: dcc 99}", "'drive' is for main or shunt"),
    ],
)
def test_mistake_in_keys_buttons_and_lamps(old, new, expected):
    (found,) = problems(LINE.replace(old, new, 1))
    assert found.startswith(f"{line_of(LINE, old)}: ")
    assert expected in found


def test_all_mistakes_come_at_once_and_in_order():
    text = BSTADT.replace("W3.right W4", "W3.rigt W4").replace("W2: {normal", "W2: {norml").replace("G4: {", "G9: {")
    assert [it.split(":")[0] for it in problems(text)] == ["15", "17", "21", "31"]


def test_mistakes_in_corrections_come_with_those_in_the_wiring():
    found = problems(TALHEIM.replace("dcc 2}", "dcc 9999}") + "routes: {A-N7: {drop: true}}")
    assert len(found) == 2


@pytest.mark.parametrize("text", ["", "# nothing\n", "---\n", "just words", "- a\n- b", "format: 1\nname: X\n"])
def test_what_is_no_layout(text):
    (found,) = problems(text)
    assert found.startswith("1: ")


def test_two_routes_cannot_share_a_name():
    text = layout("West [S] A> [G] B-C> buffer\nWest [T] A-B> [H] C> buffer")
    assert "two routes would both be called A-B-C" in problems(text)[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (layout("West [S] A> [G] bufer"), "did you mean 'buffer'?"),
        (layout("West [S] A> [G] G buffer"), "G is read as a derailer here, but is also a section"),
        (layout("West [S] A> [S] [G] buffer"), "a train waiting at A occupies S"),
        (layout("... [a] A> [b] B> ..."), "a train waiting at A occupies a"),
        (BSTADT.replace("format: 1", ""), "does not say its format"),
        (BSTADT + "settings: {throw_time: 7}", "throw_timeout is not longer than throw_time"),
        (TALHEIM.replace(", drive: dcc 2", ""), "point W2 has no drive, so routes cannot use it"),
        (TALHEIM.replace("  G1: {detector: gpio 12}\n", ""), "section G1 has no detector"),
        (TALHEIM.replace("dcc extended 101 hp0=0 hp1=1 hp2=2 zs1=3", "dcc 20"), "signal A has one proceed aspect"),
    ],
    ids=lambda value: value[:20],
)
def test_warnings_leave_the_layout_usable(text, expected):
    assert table(text)
    assert any(expected in warning for warning in problems(text, warning=True))


def test_the_packaged_example_is_clean():
    assert load(TALHEIM).problems == ()


@settings(max_examples=250)
@given(
    st.lists(st.tuples(st.integers(0, 9000), st.integers(0, 12), st.text("[]{}<>:,.-=+*&!#'\" \n\tW1a", max_size=4)))
)
@pytest.mark.parametrize("whole", [TALHEIM, LINE], ids=["station", "line"])
def test_a_damaged_file_gives_a_table_or_errors_and_never_a_crash(whole, edits):
    text = whole[whole.index("format") :]
    for place, length, insert in edits[:4]:
        place %= len(text)
        text = text[:place] + insert + text[place + length :]
    loaded = load(text)
    errors = [problem for problem in loaded.problems if not problem.warning]
    assert (loaded.table is None) == bool(errors)
    assert all(1 <= problem.line <= text.count("\n") + 1 and problem.hint for problem in errors)
