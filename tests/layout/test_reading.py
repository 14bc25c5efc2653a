"""However a file was saved or typed, it gives the same table; and past a limit it is refused."""

import unicodedata

import pytest
import yaml

from stellwerk.layout.source import MOST_BYTES, Unreadable, decode, read_text
from support import BSTADT, layout, problems, routes, table

UMLAUTS = BSTADT.replace("Adorf", "Mühlheim").replace("Cheim", "Weißenau")


@pytest.mark.parametrize(
    "data",
    [
        *(UMLAUTS.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        UMLAUTS.replace("\n", "\r\n").encode("utf-16"),
        UMLAUTS.replace("\n", "\r").encode(),
        UMLAUTS.replace("\n", " \t\r\n").encode(),
        unicodedata.normalize("NFD", UMLAUTS).encode(),
        UMLAUTS.replace(" ", "\xa0").encode(),
        UMLAUTS.replace(": ", ":\t").encode(),
        UMLAUTS.replace(" [", "   [ ").replace("> ", " > ").replace("<", "< ").replace(".tip", " . tip").encode(),
        UMLAUTS.replace("] ", "]").encode(),
        UMLAUTS.replace("left}", "Left}").replace("true", "Yes").encode(),
        b"# \xfcber\n" + UMLAUTS.encode(),
        f"---\n{UMLAUTS}...\n\x1a".encode(),
    ],
    ids=lambda data: str(len(data)),
)
def test_same_table(data):
    assert routes(decode(data)) == routes(UMLAUTS)
    assert "N1-Weißenau" in routes(UMLAUTS)


def test_same_table_without_libyaml(monkeypatch):
    expected = routes(BSTADT)
    monkeypatch.delattr(yaml, "CBaseLoader", raising=False)
    assert routes(BSTADT) == expected
    assert problems("tracks: [a\n")[0].startswith("1: this is not valid YAML")


def test_names_are_always_text():
    text = layout(
        "no [null] 1> [1.0] 01.tip\n01.left [on] N> buffer\n01.right [~] St.Peter",
        "points: {01: {normal: left}}\nsections: {null: {}, 1.0: {}}\nsignals: {1: {}, N: }",
    )
    assert {name: route["points"] for name, route in routes(text).items()} == {
        "1-N": {"01": "left"},
        "1-St.Peter": {"01": "right"},
    }


def test_aliases_and_merges_work():
    text = BSTADT.replace("W1: {normal: left}", "W1: &l {normal: left}").replace("W4: {normal: left}", "W4: *l")
    assert routes(text.replace("W3: {normal: left,", "W3: {<<: *l,")) == routes(BSTADT)


@pytest.mark.parametrize(
    ("track", "rest", "sections"),
    [
        ("W1.left Gs <P [G] buffer", "", ("W1",)),
        ("W1.left Gs [G] buffer", "", ("W1",)),
        ("W1.left <P Gs [G] buffer", "", ("G",)),
        ("W1.left [X] Gs [G] buffer", "", ("X", "G")),
        ("W1.left [X] Gs [G] buffer", "sections: {G: {siding: true}}", ("X",)),
        ("W1.left Gs [G] buffer", "derailers: {Gs: {section: G, normal: on}}", ("G",)),
    ],
)
def test_the_section_of_a_derailer(track, rest, sections):
    text = layout(f"West [S] A> W1.tip\nW1.right [E] East\n{track}", rest)
    assert table(text).layout.movables["Gs"].sections == sections


def test_times_may_have_units_and_a_decimal_comma():
    settings = table(
        BSTADT + "settings:\n  throw_time: 0,5\n  clear_delay: 300ms\n  release_time: 2 min"
    ).layout.settings
    assert (settings.throw_time, settings.clear_delay, settings.release_time) == (0.5, 0.3, 120)


@pytest.mark.parametrize("data", [b"#" * (MOST_BYTES + 1), b"PK\x03\x04\x00\x00\x08", b"\xff\xfea"], ids=len)
def test_unreadable_files(tmp_path, data):
    (tmp_path / "x").write_bytes(data)
    with pytest.raises(Unreadable, match="x:1: "):
        read_text(str(tmp_path / "x"))


def test_alias_bomb():
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 30)]
    assert "limit of 200000" in problems("\n".join(["a0: &a0 x", *levels]))[0]


def test_too_many_aliases():
    assert "limit of 5000" in problems("a: &a x\nb: [" + "*a, " * 5001 + "]")[0]


def test_alias_inside_itself():
    assert "refers to nothing complete" in problems("tracks: &a [*a]")[0]


@pytest.mark.parametrize("depth", [17, 200_000])
def test_deep_nesting(depth):
    assert "deeper than the limit of 16" in problems("tracks: " + "[" * depth + "]" * depth)[0]


def maze(loops, end):
    lines = ["West [S] A> a0.tip"]
    for n in range(loops):
        lines += [f"a{n}.left b{n}.left", f"a{n}.right b{n}.right", f"b{n}.tip a{n + 1}.tip"]
    lines[-1] = f"b{loops - 1}.tip {end}"
    return "\n".join(lines)


def test_paths_between_two_signals():
    assert len(routes(layout(maze(6, "[G] N> buffer")))) == 64
    (found,) = problems(layout(maze(60, "[G] N> buffer")))
    assert "more paths from A to N than the limit of 64" in found


def test_a_maze_that_leads_nowhere():
    (found,) = problems(layout(maze(60, "[G] buffer"), "sections: {G: {siding: true}}"))
    assert "more steps than the limit" in found


def test_endless_mistakes():
    found = problems(layout("\n".join(f"W{n}.tip buffer" for n in range(5000))))
    assert len(found) == 201
    assert any("stopped after 200 mistakes" in it for it in found)
