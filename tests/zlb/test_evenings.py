"""Seeded evenings on a tied branch, with crews who report early, late or wrongly, and detectors that drop out."""

import os

import pytest

from stellwerk.interlocking.permissions._branch_track import BranchTrack
from zlb.branch_evening import BranchEvening, Met

HOUR = 3600


@pytest.mark.parametrize("seed", range(int(os.environ.get("STELLWERK_EVENINGS", "3"))))
@pytest.mark.parametrize("sees", ["all", "locos", "passing"])
def test_no_two_trains_meet_and_all_keep_moving(sees, seed):
    done = BranchEvening(sees, seed).run(HOUR).done
    assert done["journeys"] >= 40
    assert done["disbelieved"] >= 500


def test_they_do_meet_if_the_register_believes_the_crews(mocker):
    for evidence in "why_not_empty", "why_still_there":
        mocker.patch.object(BranchTrack, evidence, return_value=None)
    with pytest.raises(Met):
        [BranchEvening("all", seed).run(HOUR) for seed in range(5)]
