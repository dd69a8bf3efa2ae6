"""The Gmsh window: its Run button, the solver's process, and the results as views."""

import json
import os
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import gmsh

from slabline.addons.gmsh import parameters, tables
from slabline.addons.gmsh.model import OpenModel
from slabline.addons.gmsh.parameters import NONE, SLAB
from slabline.converters.results.summary.types import Summary
from slabline.solver.errors import InputError, SolverError

SOLVER = [sys.executable, "-P", "-m", "slabline"]
_RESULTS = "Slabline results"
_HINT = "Double-click a curve, point or surface to support or load it. Then press Run."
_OUT_OF_DATE = "The slab has changed, so the views are out of date. Press Run."
_LOOK = {
    "General.SaveSession": 0,
    "General.MenuWidth": 330,
    "General.GraphicsWidth": 1200,
    "General.GraphicsHeight": 700,
    "Geometry.Surfaces": 1,
    "Geometry.PointSize": 8,
    "Geometry.CurveWidth": 3,
}
_ORANGE, _GREY = (240, 140, 30), (90, 90, 90)
# By the key of the parameter that makes an entity a hinge, a beam or a support. The later counts.
_COLOURS = {"hinge": (225, 65, 155), "beam": (50, 125, 215), "type": (0, 150, 70)}
_UNFINISHED = 3
_POLL_S = 0.05


class Window:
    """Everything but `show` also works with no window on the screen."""

    def __init__(self, model: OpenModel) -> None:
        self.model = model
        self.views: list[int] = []
        self.out = model.job_file.with_name(f"{model.job_file.stem}-results")
        self._solved: object = None
        self._verdict: list[str] = []
        self.said: tuple[str, ...] = ()
        self._words, self._on_screen = -1, False

    def show(self) -> None:
        """Returns once the window is closed."""
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            raise InputError("there is no display to open Gmsh on. Add --no-window to run without one.")
        for name, value in _LOOK.items():
            gmsh.option.setNumber(name, value)
        # The default engine drops spaces with some drivers.
        gmsh.option.setString("General.GraphicsFontEngine", "StringTexture")
        for kind in parameters.DIMENSIONS:
            gmsh.option.setString(f"Geometry.DoubleClicked{kind}Command", "ONELAB")
        self._offer("Run")
        try:
            gmsh.fltk.initialize()
        except Exception as error:  # gmsh raises nothing narrower
            raise InputError(f"Gmsh cannot open its window ({error}). Add --no-window to run without one.") from None
        self._on_screen = True
        at_first = self.model.fingerprint()
        self._refresh()
        while self._alive():
            self.act(self._next_action())
        if self.model.fingerprint() != at_first and not self.model.changed_outside():
            self.model.save()

    def act(self, action: str) -> None:
        try:
            if action == "run":
                self.run()
            elif action == "reset":
                self.model.reset()
                self._offer("Run")
                self._refresh()
            elif action:
                self._refresh()
        except (InputError, SolverError) as error:
            self.say(f"Error: {error}")
            print(f"Error: {error}", file=sys.stderr)

    def _refresh(self) -> None:
        before = gmsh.onelab.get()
        self.model.open()
        self.model.follow_groups()
        values = {owner: parameters.values_of(owner) for owner in parameters.entities()}
        for owner, own in values.items():
            parameters.define(owner, own)
        _colour(values)
        is_solved = self.model.fingerprint() == self._solved
        self.say(*(self._verdict if is_solved else [_OUT_OF_DATE if self.views else _HINT]))
        # Rebuilding the tree takes the cursor out of the field that is being typed in.
        self._redraw(tree=gmsh.onelab.get() != before)

    def run(self) -> None:
        """Raises InputError or SolverError, and then leaves the views as they were."""
        model = self.model
        if Path(gmsh.model.getFileName()).absolute() != model.path.absolute():
            raise InputError(f"this window is for {model.path.name}. Open that again, or start slabline gmsh anew.")
        model.open()
        if model.changed_outside():
            model.load()
            self._offer("Run")
            raise InputError(f"{model.job_file.name} was edited, and has been read again. Check it, and press Run.")
        model.follow_groups()
        model.save()
        job = model.job()
        if not job.get("support"):
            raise InputError(f"the slab has no supports. {_HINT}")
        solving = self.model.fingerprint()
        self._offer("Stop")
        try:
            printed = self._solve(job)
        finally:
            self._offer("Run")
        if printed is None:
            self.say("Stopped. Any views are from the run before.")
            return
        print(printed, end="", flush=True)
        self._show_results()
        self._solved = solving
        self._refresh()

    def _solve(self, job: tables.Job) -> str | None:
        """What `slabline run` printed, or None where it was stopped."""
        command = [*SOLVER, "run", "--msh", f"--out={self.out}", "--", str(self.model.job_file)]
        with tempfile.TemporaryDirectory(prefix="slabline-", ignore_cleanup_errors=True) as folder:
            logs = Path(folder, "stdout"), Path(folder, "stderr")
            try:
                with logs[0].open("wb") as stdout, logs[1].open("wb") as stderr:
                    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
                    process = subprocess.Popen(
                        command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, env=environment
                    )
            except OSError as error:
                raise SolverError(
                    f"{command[0]} cannot be started ({error.strerror}). Install Slabline again."
                ) from None
            try:
                if not self._wait_for(process, logs[1]):
                    return None
            finally:
                process.kill()
                process.wait()
            printed, complaint = (log.read_text("utf-8", "replace") for log in logs)
        if process.returncode in (0, _UNFINISHED) and "Written to" in printed and "Error: results.msh" not in complaint:
            return printed
        if "Error: " in complaint:
            message = complaint.partition("Error: ")[2].strip().replace(f"{self.model.job_file}: ", "")
            raise InputError(tables.by_names(message, job))
        raise SolverError(
            f"Slabline stopped with status {process.returncode}, and gave no results. If memory ran out, raise the "
            f"mesh size. Otherwise try it in a terminal: slabline run {self.model.job_file}"
        )

    def _wait_for(self, process: subprocess.Popen[bytes], log: Path) -> bool:
        if not self._on_screen:
            process.wait()
        said = None
        while process.poll() is None:
            news = log.read_text("utf-8", "replace").strip().rpartition("\n")[2]
            if news != said:
                self.say(news or "Starting...")
                said = news
            if self._next_action() == "stop" or not self._alive():
                return False
        return True

    def _show_results(self) -> None:
        """Their mesh goes in a model of its own, so the user's keeps its entities and its mesh."""
        own, box = gmsh.model.getCurrent(), gmsh.model.getBoundingBox(*gmsh.model.getEntities(2)[0])
        level = (box[2] + box[5]) / 2
        for view in set(self.views) & set(gmsh.view.getTags()):
            gmsh.view.remove(view)
        if _RESULTS in gmsh.model.list():
            gmsh.model.setCurrent(_RESULTS)
            gmsh.model.remove()
        others = set(gmsh.view.getTags())
        gmsh.model.add(_RESULTS)
        try:
            for name in ("results.msh", "results.msh.opt"):
                gmsh.merge(str(self.out / name))
        finally:
            gmsh.model.setCurrent(own)
        self.views = [int(view) for view in gmsh.view.getTags() if view not in others]
        for view in self.views:
            gmsh.view.option.setNumber(view, "OffsetZ", level + gmsh.view.option.getNumber(view, "OffsetZ"))
        self._redraw()
        for group in ("Fields", "Nonlinear steps") if self._on_screen else ():
            gmsh.fltk.closeTreeItem(f"0Modules/Post-processing/{group}")
        self._verdict = _verdict(self.out / "report.html")

    def _offer(self, button: str) -> None:
        rest = {"name": f"{SLAB}/99Also in the job", "values": [tables.described(self.model.rest)], "readOnly": True}
        described = [{"name": "ONELAB/Button", "values": [button, button.lower()], "visible": False}, rest]
        gmsh.onelab.set(json.dumps([{"type": "string"} | each for each in described], ensure_ascii=False))
        self._redraw()

    def _alive(self) -> bool:
        return not self._on_screen or bool(gmsh.fltk.isAvailable())

    def _next_action(self) -> str:
        try:
            gmsh.fltk.wait(_POLL_S)
        except Exception as error:  # gmsh raises whatever the user's last click made it complain of
            self.say(f"Error: {error}")
        action = "".join(gmsh.onelab.getString("ONELAB/Action")[:1])
        if action:
            gmsh.onelab.setString("ONELAB/Action", [""])
        return action

    def say(self, *texts: str) -> None:
        """In a view of its own, as Gmsh's status message has only two lines."""
        if texts == self.said:
            return
        self.said = texts
        if self._words in gmsh.view.getTags():
            gmsh.view.remove(self._words)
        self._words = gmsh.view.add("Slabline's message")
        for row, line in enumerate(line for text in texts for line in textwrap.wrap(text, 100)):
            gmsh.view.addListDataString(
                self._words, [12, 20 + 18 * row], [line], ["Font", "Helvetica", "FontSize", "14"]
            )
        self._redraw()

    def _redraw(self, tree: bool = True) -> None:
        if self._on_screen and self._alive():
            if tree:
                gmsh.fltk.update()
            gmsh.graphics.draw()


def _colour(values: tables.Values) -> None:
    """Supports are green, beams blue and hinges pink. What else has settings is orange."""
    colours = {entity: _ORANGE for owner in values if tables.is_set(owner, values[owner]) for entity in _members(owner)}
    for key, colour in _COLOURS.items():
        owners = [owner for owner in values if values[owner].get(key, NONE) != NONE]
        colours |= {entity: colour for owner in owners for entity in _members(owner)}
    for entity in gmsh.model.getEntities():
        gmsh.model.setColor([entity], *colours.get(entity, _GREY))


def _members(owner: str) -> list[tuple[int, int]]:
    dim, tag = parameters.DIMENSIONS.index(parameters.kind_of(owner)), int(owner.split()[-1])
    if not owner.startswith("Physical"):
        return [(dim, tag)]
    exists = (dim, tag) in gmsh.model.getPhysicalGroups()
    return [(dim, abs(member)) for member in gmsh.model.getEntitiesForPhysicalGroup(dim, tag)] if exists else []


def _verdict(report: Path) -> list[str]:
    summary: Summary = json.loads(report.with_name("summary.json").read_text("utf-8"))
    texts = [summary["verdict"]["text"]]
    texts += [c["text"] for c in summary["checks"] if c["name"] == "collapse" or not c["finished"]]
    return [
        *texts,
        f"Warnings: {len(summary['warnings'])}. Read them and every check in {report.parent.name}/{report.name}.",
    ]
