"""What detectors see, and how long sections and trains are."""

import pytest

from support import layout, problems, table


def text(rest):
    """`rest` begins on line 4."""
    return layout("West [S] A> [Ga] [Gb] buffer", rest)


def test_the_defaults_trust_every_detector():
    read = table(text("")).layout
    assert {(it.sees, it.length) for it in read.sections.values()} == {("all", 0)}
    assert (read.settings.train_length, read.settings.tail_time, read.train_lengths) == (0, 0, {})


def test_a_section_may_differ_from_the_settings():
    read = table(text("settings: {sees: locos, tail_time: 1min}\nsections: {Ga: {sees: all}, Gb: {sees: passing}}"))
    assert [it.sees for it in read.layout.sections.values()] == ["locos", "all", "passing"]
    assert read.layout.settings.tail_time == 60


@pytest.mark.parametrize(
    ("written", "length"),
    [("80", 80), ("80.5", 80.5), ("80,25", 80.25), ("80cm", 80), ("80 CM", 80), ("'080'", 80), ("1200", 1200)],
)
def test_lengths_are_centimetres(written, length):
    given = f"settings:\n  train_length: {written}\nsections:\n  Ga:\n    length: {written}\n"
    read = table(text(f"{given}trains:\n  1:\n    length: {written}")).layout
    assert (read.settings.train_length, read.sections["Ga"].length, read.train_lengths["1"]) == (length,) * 3


def test_train_numbers_are_text_in_any_case():
    read = table(text("settings: {train_length: 99}\ntrains: {0815: {length: 30}, RB7: {length: 99}}")).layout
    assert read.train_lengths == {"0815": 30, "rb7": 99}


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("settings: {sees: loco}", "4: 'sees' cannot be 'loco'; did you mean 'locos'?"),
        ("settings:\n  speed: 50\n  sees: locos", "6: with 'sees: locos', nothing tells when a train's last wagon"),
        (
            "sections:\n  Gb: {sees: passing}",
            "with 'sees: passing', nothing tells when a train's last wagon has left Gb",
        ),
        ("settings: {sees: locos, tail_time: 0}", "4: 'tail_time' "),
        ("settings: {sees: locos, tail_time: soon}", "4: 'tail_time' "),
        ("settings: {sees: locos, train_length: long}", "4: 'train_length' cannot be 'long'; write centimetres"),
        (
            "settings: {sees: locos, train_length: 1.5}",
            "4: no train is only 1.5 cm long; write centimetres: 1.5 m is 150",
        ),
        ("settings: {train_length: 1.200}", "4: 'train_length' cannot be '1.200'; write centimetres, with no mark"),
        ("sections:\n  Ga:\n    length: 1,200 cm", "6: 'length' cannot be '1,200 cm'; write centimetres, with no mark"),
        *((f"sections: {{Ga: {{length: {it}}}}}", f"4: 'length' cannot be '{it}'") for it in ("0", "-5", "2m", "nan")),
        ("sections: {Ga: {length: 100001}}", "up to 100000"),
        ("settings: {train_length: x}\ntrains: {1: {length: 80}}", "4: 'train_length' cannot be 'x'"),
        ("trains: {1: {length: 80}}", "set 'train_length' in 'settings' to 80 or more"),
        ("settings: {train_length: 70}\ntrains: {1: {length: 80}}", "5: train '1' is longer than 'train_length'"),
        ("settings: {train_length: 90}\ntrains: {1: {length: 0.8}}", "5: no train is only 0.8 cm long"),
        ("settings: {train_length: 90}\ntrains: {1: }", "5: train 1 has no 'length'"),
        ("settings: {train_length: 90}\ntrains: {RB 1: {length: 80}}", "5: 'RB 1' is no train number"),
        ("settings: {train_length: 90}\ntrains: {a: {length: 8}, A: {length: 9}}", "5: train 'A' is listed twice"),
    ],
)
def test_a_mistake_is_reported_once(rest, expected):
    [found] = problems(text(rest))
    assert expected in found


def test_a_section_with_no_detector_needs_no_train_length():
    assert problems(text("sections: {Ga: {sees: locos, detector: none}}")) == []


def test_tail_time_is_warned_of():
    [warning] = problems(text("settings:\n  sees: locos\n  tail_time: 20"), warning=True)
    assert warning.startswith("6: 'tail_time' frees a section 20 s after")
    assert "cannot protect a train that stops or crawls with its tail on the points" in warning
    [warning] = problems(text("settings: {tail_time: 20}"), warning=True)
    assert "does nothing" in warning
