"""Follows the tutorial as it is written, for its test and its pictures."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from timing import DOCS


@dataclass(frozen=True)
class Step:
    """One of the tutorial's commands: what it printed, a copy of the folder after it, and what the page shows of it."""

    printed: str
    folder: Path
    # The language and the text of each block that stands between this command and the next.
    shown: list[tuple[str, str]]

    @property
    def results(self) -> Path:
        return self.folder / "floor-results"

    @property
    def summary(self) -> dict:
        return json.loads((self.results / "summary.json").read_text("utf-8"))


def command(words: list[str], folder: Path) -> str:
    assert words[0] == "slabline", words
    done = subprocess.run([sys.executable, "-X", "utf8", "-m", *words], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def edited(job: str, diff: str) -> str:
    """Empty lines part the diff's changes, and each must fit the job in one place."""
    for change in diff.strip("\n").split("\n\n"):
        old, new = ("".join(f"\n{line[1:]}" for line in change.split("\n") if line[0] != sign) for sign in "+-")
        assert job.count(old + "\n") == 1, f"the job file does not have this once:{old}"
        job = job.replace(old + "\n", new + "\n")
    return job


def follow_tutorial(folder: Path) -> list[Step]:
    """Does what the page says: runs each `sh` block, and makes each `diff` block's edits in the job file."""
    work, steps = folder / "work", []
    work.mkdir()
    shutil.copy(DOCS / "tutorial" / "floor.dxf", work)
    job = work / "floor.toml"
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", (DOCS / "tutorial.md").read_text("utf-8"), re.S | re.M):
        if language == "sh":
            for line in text.splitlines():
                printed = command(shlex.split(line), work)
                steps.append(Step(printed, shutil.copytree(work, folder / f"step-{len(steps)}"), []))
        elif language == "diff":
            job.write_text(edited(job.read_text("utf-8"), text), "utf-8")
        else:
            steps[-1].shown.append((language, text))
    return steps
