"""An exhaustive search of the protocol between two boxes finds no opposing permissions; without its rule, it does."""

import pytest

from neighbours.protocol import ARRIVED, Search
from stellwerk.line_block import block


@pytest.mark.parametrize("journal", ["kept", "lost"])
def test_the_two_never_both_have_the_line(journal):
    search = Search([journal])
    assert search.opposing() is None
    assert (ARRIVED, ARRIVED) in search.outcomes


def test_it_would_find_a_train_let_go_against_an_accepted_one(mocker):
    mocker.patch.object(block, "why_opposed", return_value=None)
    assert "B: Z 1 ja" in Search([]).opposing()
