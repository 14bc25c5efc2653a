"""Three-hour evenings with real trains. `STELLWERK_EVENINGS` is the number of seeds for each layout and kind."""

import os

import pytest

from evenings.evening import Evening
from evenings.judge import Unsafe
from evenings.railways import RAILWAYS
from stellwerk.layout import Sees

SEEDS = range(int(os.environ.get("STELLWERK_EVENINGS", "3")))
KINDS = pytest.mark.parametrize("sees", ["all", "locos", "passing"])
WORK = ("crossings", "run round", "left", "fetched", "went back", "stopped short", "stalls", "flickers")
CONFIRMATIONS = ("confirm clear", "confirm occupied", "confirm arrival")
MIXES = [("mixed", 0), ("shuffled", 1), ("shuffled", 4)]


def _check(evening):
    assert set(evening.play.box.kernel.state.counters.values()) == {0}
    assert evening.done["journeys"] > 25
    assert evening.judge.moves > 200
    assert evening.judge.clearings > 100


@KINDS
@pytest.mark.parametrize("railway", RAILWAYS)
@pytest.mark.parametrize("seed", SEEDS)
def test_an_evening_is_safe_and_keeps_moving_with_no_alarm_and_no_counter(railway, sees, seed):
    evening = Evening(railway, sees, seed).run()
    _check(evening)
    if sees == "all":
        assert evening.signaller.given["confirm clear"] == evening.signaller.given["cancel"] == 0
    if seed == 0:  # any one evening may lack some of these
        assert [it for it in WORK if not evening.done[it]] == []


@pytest.mark.parametrize("railway", RAILWAYS)
@pytest.mark.parametrize(("sees", "seed"), MIXES)
def test_so_is_one_with_mixed_detectors(railway, sees, seed):
    _check(Evening(railway, sees, seed).run())


@KINDS
def test_through_running_needs_no_word_from_the_signaller(sees):
    """Once the trains that were put on by hand are under way."""
    evening = Evening("oval", sees, seed=0, shunts=False).run(900)
    evening.signaller.doubtful.clear()
    evening.signaller.given.clear()
    evening.run()
    assert evening.done["journeys"] > 150
    assert [it for it in CONFIRMATIONS if evening.signaller.given[it]] == []


@pytest.mark.parametrize("railway", RAILWAYS)
def test_the_judge_finds_a_layout_that_says_sees_all_of_unlit_wagons(railway):
    evening = Evening(railway, "all", seed=0)
    evening.play.field.survey.sights = dict.fromkeys(evening.play.box.layout.sections, Sees.LOCOS)
    with pytest.raises(Unsafe, match=r"moves under|a vehicle is|shows proceed into"):
        evening.run()


@pytest.mark.parametrize("sees", ["locos", "passing"])
def test_the_judge_finds_trains_that_are_longer_than_the_layout_says(sees):
    with pytest.raises(Unsafe, match="moves under"):
        Evening("oval", sees, seed=0, shunts=False, declared=20).run()


def test_the_judge_finds_a_signal_that_clears_into_a_train():
    evening = Evening("oval", "all", seed=0).run(1)
    with pytest.raises(Unsafe, match=r"A shows proceed into G1., where express is"):
        evening.play.field.signals["A"].show("hp1", urgent=False)
