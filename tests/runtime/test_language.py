import pytest
from hypothesis import given
from hypothesis import strategies as st

from stellwerk.language import FORMS, Failure
from support import LINE, Play, table

LINE_TABLE = table(LINE)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("route A", "write: route START END"),
        ("route a N1", "unknown main signal 'a'; did you mean 'A'?"),
        ("route Ls1 N1", "unknown main signal 'Ls1'"),
        ("route A N1/2", "unknown route end 'N1/2'"),
        ("point W1 up", "write: point POINT left|right"),
        ("point Gs1 left", "unknown point 'Gs1'"),
        ("block section W9", "unknown section 'W9'"),
        ("wait soon", "not a time"),
        ("wait -1s", "not a time"),
        ("wait 1e99s", "not a time"),
        ("expect signal A not green", "unknown state 'green'"),
        ("expect signal X not hp0", "unknown signal 'X'"),
        ("expect counter zs1 not many", "not a number"),
        ("expect turnout W1 left", "unknown kind 'turnout'"),
        ("refused expect signal A hp1", "needs a command that a rule could refuse"),
        ("refused refused route A N1", "needs a command that a rule could refuse"),
        ("reminder add section G1 a\x1bb", "ordinary characters"),
        ("reminder remove first", "not a number"),
        ("key insert Adorf", "this layout has none"),
        ("stop \x1b[2J", "unknown signal '?[2J'"),
        ("stop " + "A" * 1000, "longer than the limit of 1000"),
    ],
)
def test_what_is_no_command_is_not_a_refusal(line, reason):
    reply = Play().bench.execute(line)
    assert (reply.failure, reply.rule) == (Failure.INVALID, "")
    assert reason in reply.reason


def test_case_spaces_and_comments_do_not_matter():
    Play()("  ROUTE\tA  N1 # in\nExpect Signal A Hp1\nexpect point W1 not unlocked\nwait 1,5s")


def test_checks_can_fail():
    play = Play()
    for line in (
        "expect signal A not hp0",
        "expect point W1 locked",
        "expect section G1 blocked",
        "expect counter zs1 1",
    ):
        assert play.bench.execute(line).failure is Failure.UNEXPECTED


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("route", ["A", "P1", "N1", "P2", "N2", "F"]),
        ("refused route A", ["N1", "N2"]),
        ("fault section G1", ["lost"]),
        ("block derailer", ["Gs1"]),
        ("expect section G1", ["clear", "occupied", "locked", "unlocked", "blocked", "inferred", "not"]),
        ("route X", []),
        ("line close", []),
        ("order withdraw", []),
        ("order withdraw 1", ["at"]),
        ("panel X", []),
        ("press X", []),
        ("throw X", []),
    ],
)
def test_completion(typed, offered):
    assert Play().bench.session.grammar.complete(typed.split()) == offered


def test_help_and_show():
    play = Play()("route A N1; block point W3")
    assert all(form.pattern in play.bench.execute("help").text for form in FORMS)
    assert "  W3  left (locked, blocked)" in play.bench.execute("show point").text.splitlines()
    assert "  A-N1      cleared" in play.bench.execute("show").text.splitlines()


@given(st.data())
def test_whatever_completion_offers_is_understood(data):
    bench, words = Play(LINE_TABLE).bench, []
    while (choices := bench.session.grammar.complete(words)) and len(words) < 6:
        words.append(data.draw(st.sampled_from(choices)))
    reply = bench.execute(" ".join(words))
    # Some commands end in a number or a text, and some signals start no route.
    assert "unknown" not in reply.reason or reply.failure is not Failure.INVALID


@given(st.lists(st.sampled_from([*(word for form in FORMS for word in form.pattern.split()), "A", "W1", "{x}"])))
def test_any_words_get_a_reply(words):
    reply = Play().bench.execute(" ".join(words))
    assert reply.ok or reply.reason
