"""The JSON Schema of layout files. It is what the reader asks of a sample that has one of everything."""

from stellwerk.layout import Problems
from stellwerk.layout.reading._read import read_layout
from stellwerk.layout.source import Schema, Shape
from stellwerk.layout.wiring import BUS_KEYS

# Only its track must be right: the reader goes on past any other mistake.
_SAMPLE = """
name: Here
tracks:
  - There [S] A> [A0] W.tip
  - W.left K.a
  - W.right K.c
  - K.b D [G1] buffer
  - K.d [G2] buffer
points: {W: }
crossings: {K: }
derailers: {D: }
signals: {A: }
sections: {S: }
routes: {A-G1: {protect: {W.right: D}}}
point_panels: {P: }
interfaces: {I: }
key_locks: {L: }
local_areas: {R: }
desks: {T: }
lamps: {fault: }
diagram: {rows: {S: 0}, columns: {W: 0}}
zlb: {places: [{name: X}, {name: Y}], speeds: {0: 50}}
neighbours: [{name: There}]
trains: {1: }
timetable:
mqtt:
buses:
"""


def json_schema() -> Schema:
    samples = {kind: _schema_with(kind) for kind in BUS_KEYS}
    # Each type has its own keys. Those of a driver from another package are not known.
    types = [
        {
            "if": {"required": ["type"], "properties": {"type": {"const": kind}}},
            "then": sample["properties"]["buses"]["additionalProperties"],
        }
        for kind, sample in samples.items()
    ]
    schema = samples["gpio"]
    schema["properties"]["buses"]["additionalProperties"] = {
        "type": "object",
        "required": ["type"],
        "properties": {"type": {"anyOf": [{"enum": list(BUS_KEYS)}, {"type": "string"}]}},
        "allOf": types,
    }
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "Stellwerk layout", **schema}


def _schema_with(bus: str) -> Schema:
    read_layout(f"{_SAMPLE}  bus: {{type: {bus}}}\n", Problems(), shape := Shape())
    return shape.schema()
