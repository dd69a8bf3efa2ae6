"""Timing, and the writing of what was measured into the manual."""

import contextlib
import io
import os
import platform
import pstats
import re
import time
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"
_END = "<!-- /measured -->"


def timed(work, repeats=1):
    """The result, and the least time of the runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def share_of_time(profile, method, whole):
    """The time that a profile spent in a method of the Cholesky solvers, over that in the function `whole`."""
    times = {place: cumulative for place, (_, _, _, cumulative, _) in pstats.Stats(profile).stats.items()}
    parts = [time for (file, _, name), time in times.items() if (Path(file).name, name) == ("cholesky.py", method)]
    code = whole.__code__
    return max(parts) / times[code.co_filename, code.co_firstlineno, code.co_name]


def peak_memory_gb():
    """Of this process so far. Linux only."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1e6


def machine():
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model = re.search(r"model name\s*: (.+)", text)
    processor, python = model[1] if model else platform.machine(), ".".join(platform.python_version_tuple()[:2])
    vectors = " (AVX-512)" if " avx512f" in text else " (AVX2)" if " avx2" in text else ""
    return f"Measured on {os.cpu_count()} cores of {processor}{vectors}, with Python {python}."


def percent(share, digits=0, sign=""):
    return f"{100 * share:{sign}.{digits}f} %"


def _around(page, name):
    """A page's text before the content of a marked block, and after it."""
    before, start, rest = page.read_text("utf-8").partition(f"<!-- measured: {name} -->\n")
    content, end, after = rest.partition(_END)
    if not end or "<!-- measured:" in content:
        raise SystemExit(f"{page} has no whole block marked {name}.")
    return before + start, end + after


@contextlib.contextmanager
def measured(page, name):
    """What is printed within replaces the block of this name in a page of the manual, unless an error ends it."""
    # A missing block is better found before a long measurement than after it.
    _around(DOCS / page, name)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        yield
    before, after = _around(DOCS / page, name)
    (DOCS / page).write_text(f"{before}{printed.getvalue().strip()}\n{after}", "utf-8")


@contextlib.contextmanager
def speed_block(name):
    """A block of the speed page, which ends with the machine."""
    with measured("speed.md", name):
        yield
        print(machine())
    print(f"Rewrote the block {name} of {DOCS / 'speed.md'}.")


def print_table(headings, rows):
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
