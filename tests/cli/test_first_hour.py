"""`new`, `schema`, and saving a file that is being simulated."""

import json

import jsonschema
import pytest
import yaml

from end_to_end.harness import Process, Served
from neighbours.lines import DOUBLE
from stellwerk.cli import _main
from stellwerk.layout.reading import json_schema
from stellwerk.layout.reading._read import FILE_KEYS
from stellwerk.reports import BUSES, PLANS, starter
from support import BSTADT, DEMO, ROOT, Play, eventually, problems, run_cli, table

SCHEMA = jsonschema.Draft7Validator(json_schema())


@pytest.mark.parametrize("bus", _main.BUSES)
@pytest.mark.parametrize("name", _main.PLANS)
def test_every_starter_is_in_order_and_wholly_wired(name, bus):
    plan = PLANS[name]
    text = starter(plan, BUSES.get(bus), "en")
    assert problems(text) == []
    assert [it for it in problems(text, warning=True) if "protect" not in it or name != "oval"] == []
    assert yaml.safe_load(starter(plan, BUSES.get(bus), "de")) == yaml.safe_load(text)
    layout = table(text).layout
    wires = [it.drive for it in (*layout.movables.values(), *layout.signals.values())]
    assert {bool(it) for it in wires + [it.detector for it in layout.sections.values()]} == {bus != "none"}
    Play(text)(f"route {plan.route}; wait 2s; expect signal {plan.route.split()[0]} hp2")
    SCHEMA.validate(yaml.safe_load(text))


def test_new_writes_a_file_but_never_over_one(tmp_path):
    assert run_cli("new", "a.yaml", "--plan", "oval", "--lang", "de", cwd=tmp_path).returncode == 0
    assert run_cli("check", tmp_path / "a.yaml").returncode == 0
    assert run_cli("new", "a.yaml", cwd=tmp_path).returncode == 2
    assert "Rundweiler" in (tmp_path / "a.yaml").read_text("utf-8")
    assert problems(run_cli("new").stdout) == []


def test_the_schema_is_printed_and_has_every_key():
    schema = json.loads(run_cli("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    assert tuple(schema["properties"]) == FILE_KEYS


def test_it_takes_every_layout_at_hand():
    files = [it.read_text() for it in (ROOT / "tests").rglob("*.yaml")]
    for text in *files, DEMO, DOUBLE + "mqtt: {host: x, tls: yes}", BSTADT.replace("{shunt: true}", "{overlap: none}"):
        SCHEMA.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "mistake",
    [
        "settings: {throw_tim: 2}",
        "settings: {throw_time: 4000}",
        "settings: {throw_time: soon}",
        "settings: {sees: wagons}",
        "settings: {train_length: 0}",
        "settings: {train_length: 1.5m}",
        "settings: {tail_time: long}",
        "sections: {G1: {sees: loco}}",
        "sections: {G1: {length: -3}}",
        "sections: {G1: {length: '1,200'}}",
        "trains: {RB1: {lenght: 80}}",
        "trains: {RB1: 80}",
        "derailers: {Gs1: {hazard: some}}",
        "routes: {A-N1: {speed: 0}}",
        "routes: {A-N1: {drop: maybe}}",
        "buses: {dcc: {type: dccex, port: COM3, baud: 1}}",
        "buses: {dcc: {type: dccex, prot: COM3}}",
        "buses: {dcc: {type: dccex, port: COM3, host: x}}",
        "buses: {dcc: {type: z21, host: x, port: COM3}}",
        "neighbours: [{name: Cheim, automatic: 2}]",
        "zlb: {places: [{name: A, kind: big}, {name: B}]}",
        "point_panels: {P: {pionts: [W1]}}",
    ],
)
def test_it_refuses_what_check_refuses(mistake):
    assert problems(BSTADT + mistake)
    assert not SCHEMA.is_valid(yaml.safe_load(BSTADT + mistake))


def test_it_takes_lengths_as_check_does():
    text = BSTADT + "settings: {sees: passing, train_length: 150 cm, tail_time: 9s}\ntrains: {RB1: {length: '80,5'}}"
    assert problems(text) == []
    SCHEMA.validate(yaml.safe_load(text))


def test_saving_a_simulated_layout_shows_it_or_its_mistake(tmp_path):
    (path := tmp_path / "a.yaml").write_text(BSTADT)
    with Process("run", path, "--simulate", "--port", 0, "--listen", "127.0.0.1") as process:
        box = Served(process)
        path.write_text(BSTADT.replace("W3.left [G4]", "W3.lft [G4]"))
        assert "a.yaml:16" in eventually(lambda: box.do("show")["fault"]).get("file")["en"]
        path.write_text(BSTADT.replace("G4", "G9") + "buses: {dcc: {type: dccex, port: nowhere}}")
        process.sees("http://")
        state = box.do("occupy G9")
        assert (state["fault"], "G4" in state["section"]) == ({}, False)
        assert process.ask("expect section G9 occupied") == "ok"
        process.type("quit")
        assert process.end() == 0


def test_a_jmri_file_in_place_of_a_layout_is_sent_to_import():
    assert "stellwerk import" in problems('<?xml version="1.0"?>\n<layout-config/>')[0]
