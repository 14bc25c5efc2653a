"""The web process's standing with the operating system: it gives way to the box, and does not outlive it."""

import contextlib
import os
import signal
import struct
import sys
import sysconfig

# Where cores are short the box comes first. A lower priority would let other programs starve a page's emergency stop.
_NICENESS = 5
# Since Linux 6.12, a thread that wakes need not wait for the turn of one with longer turns to end. Shares are kept.
_TURN_NANOSECONDS = 20_000_000

_PR_SET_PDEATHSIG = 1
_SCHED_SETATTR = {"x86_64-linux-gnu": 314, "aarch64-linux-gnu": 274, "arm-linux-gnueabihf": 380}


def end_with(box: int) -> bool:
    """False if the box has ended already."""
    # systemd sends it to both processes at once, and the box is the one to say when the pages are closed.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if sys.platform != "linux":
        return True
    # The end of the link ends this process too, but not while it hangs, and the next box needs the port.
    with contextlib.suppress(ImportError):
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    return os.getppid() == box


def give_way() -> None:
    """Before any thread is started, so that all inherit it."""
    if sys.platform == "win32":
        return
    niceness = os.nice(_NICENESS)
    call = _SCHED_SETATTR.get(sysconfig.get_config_var("MULTIARCH"))
    if sys.platform == "linux" and call:
        with contextlib.suppress(ImportError):
            import ctypes

            wish = struct.pack("=IIQiIQQQ", 48, os.SCHED_OTHER, 0, niceness, 0, _TURN_NANOSECONDS, 0, 0)
            ctypes.CDLL(None).syscall(ctypes.c_long(call), ctypes.c_long(0), wish, ctypes.c_long(0))
