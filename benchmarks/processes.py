"""Whole runs of the command line, by this code or by an earlier release, with their time and memory. Linux only."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import tomli_w

ROOT = Path(__file__).parent.parent
RELEASE = "591b441"


@dataclass(frozen=True)
class Measured:
    seconds: float
    # Of all its processes together.
    gigabytes: float
    summary: dict
    # When a summary, complete or not, first stood in the folder.
    first_results: float


@dataclass(frozen=True)
class Program:
    """`site` is where an earlier release is installed; None for this code."""

    scratch: Path
    site: Path | None = None

    @property
    def _environment(self):
        return os.environ | ({"PYTHONPATH": str(self.site)} if self.site else {})

    def python(self, *arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, env=self._environment, cwd=self.scratch, check=True, capture_output=True).stdout

    def template(self, name):
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        self.python("-m", "slabline", "init", name, "--dir", folder)
        return folder / f"{name}.toml"

    def job_file(self, given):
        path = Path(tempfile.mkdtemp(dir=self.scratch)) / "job.toml"
        path.write_text(tomli_w.dumps(given), "utf-8")
        return path

    def run(self, path, out=None):
        """Into a new folder unless one is given, so that nothing is reused."""
        out = out or Path(tempfile.mkdtemp(dir=self.scratch))
        command = [sys.executable, "-m", "slabline", "run", path, "--out", out]
        start, peak, first = time.perf_counter(), 0.0, None
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=self._environment, cwd=self.scratch, **quiet) as process:
            while process.poll() is None:
                peak = max(peak, _gigabytes(process.pid))
                if first is None and (out / "summary.json").exists():
                    first = time.perf_counter() - start
                time.sleep(0.05)
        seconds = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"slabline run {path} ended with status {process.returncode}.")
        return Measured(seconds, peak, json.loads((out / "summary.json").read_text("utf-8")), first or seconds)


def _gigabytes(pid):
    """Resident, in a process and those that it started. Libraries that they share count for each."""
    with contextlib.suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e9
        return own + sum(map(_gigabytes, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
    return 0.0


@contextlib.contextmanager
def this_code_and_the_release():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        subprocess.run(["git", "archive", "-o", scratch / "release.tar", RELEASE], cwd=ROOT, check=True)
        install = ["pip", "install", "-q", "--no-deps", "--target", scratch / "release", scratch / "release.tar"]
        subprocess.run([sys.executable, "-m", *install], check=True)
        yield Program(scratch), Program(scratch, scratch / "release")
