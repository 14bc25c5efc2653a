"""Finding the branch on the track."""

import re

import pytest

from support import CASES, DEMO, Play, layout, problems, table

TIED = (CASES / "tied.yaml").read_text()
BARE = re.sub(r", (sections|onward): \[[^]]*\]", "", TIED)


def test_they_are_found_as_a_club_would_list_them():
    assert table(BARE).ties == table(TIED).ties
    assert not [it for it in problems(BARE, warning=True) if "zlb" in it]


def test_the_packaged_example_needs_a_fahrerlaubnis_at_every_exit():
    play = Play(DEMO)
    for route in "P1 TF", "P2 TF", "N1 TC", "N2 TC":
        assert "no Fahrerlaubnis" in play.refusal(f"route {route}")
    assert table(DEMO).ties.sections[5] == ("SC", "G31", "SD", "W31")


STATION = """
Adorf [SA] A> W1.tip
W1.right <P1 [G1] N1> W2.left
W1.left <P2 [G2] N2> W2.right
W2.tip <F [SC] Cheim
"""


@pytest.mark.parametrize("names", ["Fburg Adorf Bstadt Cheim", "Cheim Bstadt Adorf Fburg"])
def test_one_station_of_a_longer_line_is_found_by_its_line_ends(names):
    places = ", ".join(f"{{name: {it}, kind: {'staffed' if it == 'Bstadt' else 'unstaffed'}}}" for it in names.split())
    play = Play(layout(STATION, f"zlb: {{places: [{places}]}}"))("train 1 at Bstadt; say Darf Zug 1 bis Cheim fahren?")
    play("refused route P1 Adorf; route N1 Cheim")


def test_check_warns_where_the_track_could_be_read_two_ways():
    tracks = "buffer [G1] N> [X] <F [S] A> [Y] <P [G2] buffer"
    places = "zlb: {places: [{name: Here, kind: staffed%s}, {name: There, kind: staffed}]}"
    assert [it for it in problems(layout(tracks, places % ""), warning=True) if "Here-There" in it and "onward" in it]
    with_desk = layout(tracks, places % "" + "\ndesks: {There: {buttons: {N: none, F: none}}}")
    assert table(with_desk).ties.sections[2] == ("G1", "X")
    one_named = layout(tracks, places % ", sections: [G1]")
    assert table(one_named).ties.sections == {0: ("G1", "X"), 1: ("S",), 2: ("Y", "G2")}
