import os
import signal
from pathlib import Path

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockPWMPin
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support", "random_runs.oracle", "evenings")

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder with other people's layouts and the recorded DCC-EX transcript."""
    folder = os.environ.get("STELLWERK_REFERENCE")
    if not folder:
        pytest.skip("STELLWERK_REFERENCE does not name the folder with the reference data")
    return Path(folder)


@pytest.fixture(autouse=True)
def _english(monkeypatch):
    monkeypatch.delenv("STELLWERK_LANG", raising=False)


@pytest.fixture
def mock_pins(monkeypatch):
    """The pins that a bus with `pins: mock` works."""
    factory = MockFactory(pin_class=MockPWMPin)
    monkeypatch.setattr(Device, "pin_factory", factory)
    return factory


@pytest.fixture(autouse=True)
def _own_data_folder(monkeypatch, tmp_path):
    """No test may find, or leave, a journal in the real one."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))


@pytest.fixture(autouse=True, scope="session")
def _broken_pipes_raise():
    """Importing vcdvcd lets a write to a closed socket kill the whole process."""
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)


@pytest.fixture(autouse=True, scope="session")
def _children_hear_a_hangup():
    """Under nohup they would inherit that it is ignored. They do not inherit a handler."""
    if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: None)
