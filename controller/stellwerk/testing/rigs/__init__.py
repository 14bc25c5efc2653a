"""One box for one test: commands, waiting, probes on its channels, traces and results."""

from stellwerk.testing.rigs._clock import RigClock
from stellwerk.testing.rigs._junit import Result, Verdict, junit
from stellwerk.testing.rigs._limits import unseen, why_unsupported
from stellwerk.testing.rigs._probes import KEY_SIDES, NEITHER, TRUE_FALSE, OnLevel, Probe, Probes, aspects_of
from stellwerk.testing.rigs._rig import Rig, SimulatedRig
from stellwerk.testing.rigs._vcd import distinct, file_name, trace_paths

__all__ = [
    "KEY_SIDES",
    "NEITHER",
    "TRUE_FALSE",
    "OnLevel",
    "Probe",
    "Probes",
    "Result",
    "Rig",
    "RigClock",
    "SimulatedRig",
    "Verdict",
    "aspects_of",
    "distinct",
    "file_name",
    "junit",
    "trace_paths",
    "unseen",
    "why_unsupported",
]
