"""The pytest plugin. Only pytest imports it."""

import zlib
from collections.abc import Iterator
from pathlib import Path

import pytest

from stellwerk.bench import SetupError, SignalBox

_SETTINGS = {
    "layout": ("FILE", "the layout that the signal_box fixture works"),
    "bench": ("FILE", "a bench file: work the layout's real buses in real time, instead of a simulation"),
    "vcd": ("DIR", "write a trace of each test's channels there"),
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("stellwerk")
    for name, (metavar, text) in _SETTINGS.items():
        group.addoption(f"--stellwerk-{name}", metavar=metavar, help=text)
        parser.addini(f"stellwerk_{name}", text)


@pytest.fixture
def signal_box(request: pytest.FixtureRequest) -> Iterator[SignalBox]:
    """A freshly started stellwerk.bench.SignalBox, for the layout that --stellwerk-layout names."""
    from stellwerk.testing.rigs import file_name

    layout, bench, folder = (_path(request.config, name) for name in _SETTINGS)
    if layout is None:
        pytest.fail("signal_box needs a layout; give --stellwerk-layout=FILE, or set stellwerk_layout", pytrace=False)
    if bench and getattr(request.config, "workerinput", {}).get("workercount", 1) > 1:
        pytest.fail("a real bench can run only one test at a time; leave out -n", pytrace=False)
    # Tests in different files may have the same name.
    name = f"{file_name(request.node.name)}-{zlib.crc32(request.node.nodeid.encode()):08x}.vcd"
    try:
        box = SignalBox(layout, bench=bench, vcd=folder and folder / name)
    except SetupError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
    with box:
        yield box


def _path(config: pytest.Config, name: str) -> Path | None:
    if given := config.getoption(f"stellwerk_{name}"):
        return config.invocation_params.dir / str(given)
    if given := config.getini(f"stellwerk_{name}"):
        return (config.inipath.parent if config.inipath else config.invocation_params.dir) / str(given)
    return None
