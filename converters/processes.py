"""Starting Slabline's own processes, so that Ctrl-C reaches only the main one, on every system."""

import ctypes
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def apart() -> dict[str, Any]:
    """Arguments of Popen. Whoever uses them must end the process."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


@contextmanager
def on_interrupt(handler: Any) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def starting_deaf() -> Iterator[None]:
    """A process that starts meanwhile ignores Ctrl-C, even while it is still loading."""
    if sys.platform == "win32":
        # There a child inherits this setting of the console's, but not SIG_IGN.
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        with on_interrupt(signal.SIG_IGN):
            yield
