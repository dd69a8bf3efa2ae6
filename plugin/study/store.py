"""The folder that keeps a study's results. A file in it is always whole."""

import json
import os
from contextlib import suppress
from itertools import islice
from pathlib import Path

from slabline.converters.results.folder import move, names_beside
from slabline.converters.wording.files import held_text, reason_of, unwritten_text
from slabline.solver.errors import InputError
from slabline.study.schema import Json
from slabline.study.task import Outcome, Task

FORMAT_VERSION = 1
_MOST_BESIDE = 9

_UNAUDITED = "Stored by a release that made fewer checks. To compute it again, use another folder with --out."


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.earlier = self.read("study.json") or {}
        self._published: list[str] = []
        if not self.earlier:
            if (folder / "table.csv").exists() and not (folder / "cases").is_dir():
                raise InputError(f"{folder / 'table.csv'} is not a study's. Move it, or use another folder with --out.")
            self.write_json("study.json", {})

    def kept(self, task: Task) -> Outcome | None:
        """A case that failed is tried again: the cause may have been the machine's."""
        record = self.read(f"cases/{task.fingerprint}.json") or {}
        if record.get("status") not in ("done", "unfinished") or not isinstance(record.get("summary"), dict):
            return None
        if task.wants_files and not (self.folder / self.report_of(task)).is_file():
            return None
        is_audited = all("status" in check for check in record["summary"].get("checks", ()))
        message = record.get("message", "") if is_audited else f"{record.get('message', '')} {_UNAUDITED}".strip()
        return Outcome(record["status"], message, record["summary"])

    def keep(self, task: Task, outcome: Outcome) -> None:
        for name, content in outcome.files.items():
            self.write(f"cases/{task.fingerprint}/{name}", content)
        record = {"status": outcome.status, "message": outcome.message, "job": task.job, "summary": outcome.summary}
        self.write_json(f"cases/{task.fingerprint}.json", record)

    @staticmethod
    def report_of(task: Task) -> str:
        return f"cases/{task.fingerprint}/report.html"

    def read(self, name: str) -> Json | None:
        path = self.folder / name
        try:
            content = json.loads(path.read_bytes())
            version = content["format_version"] + 0
        except (OSError, ValueError, KeyError, TypeError):
            return None
        if version > FORMAT_VERSION:
            raise InputError(f"{path} is from a newer Slabline. Install that, or use another folder with --out.")
        return dict(content)

    def write_json(self, name: str, content: Json) -> None:
        self.write(name, json.dumps({"format_version": FORMAT_VERSION} | content, indent=1, default=str).encode())

    def write(self, name: str, content: bytes) -> None:
        try:
            self._put(name, content)
        except OSError as error:
            raise InputError(
                f"{self.folder / name} cannot be written ({reason_of(error)}). Close programs that have it open, make "
                "room, or use another folder with --out. Finished cases are kept."
            ) from None

    def publish(self, name: str, content: bytes) -> str | None:
        """Writes a table or a plot, beside its forerunner if that is held open. Says what went wrong, if anything."""
        if name.endswith(".xlsx") and (self.folder / name).exists() and name not in self._earlier_files:
            # The user's own, as saved from table.csv.
            if self._put_beside(name, content):
                return None
            return f"{name} is not a study's, and is left as it is. Move it, or use another folder with --out."
        try:
            self._put(name, content)
        except OSError as error:
            if not (self.folder / name).exists():
                return unwritten_text(name, error)
            self._published.append(name)
            return held_text(name, reason_of(error), self._put_beside(name, content))
        self._published.append(name)
        return None

    def finish(self, record: Json) -> None:
        """A table or plot of an earlier run would pass for one of this."""
        for name in self._earlier_files:
            if name.casefold() not in map(str.casefold, self._published):
                try:
                    (self.folder / name).unlink(missing_ok=True)
                except OSError:
                    self._published.append(name)
        self.write_json("study.json", record | {"files": self._published})

    @property
    def _earlier_files(self) -> list[str]:
        names = [Path(name) for name in (*self.earlier.get("plots", ()), *self.earlier.get("files", ()))]
        return [name.name for name in names if name.suffix in (".png", ".csv", ".xlsx")]

    def _put_beside(self, name: str, content: bytes) -> str | None:
        for other in map(str, islice(names_beside(Path(name)), _MOST_BESIDE)):
            with suppress(OSError):
                if other in self._earlier_files or not (self.folder / other).exists():
                    self._put(other, content)
                    self._published.append(other)
                    return other
        return None

    def _put(self, name: str, content: bytes) -> None:
        path = self.folder / name
        draft = path.with_name(f"{path.name}.{os.getpid()}.draft")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            move(draft, path)
        finally:
            draft.unlink(missing_ok=True)
