"""What the toolbar's buttons do."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from .document import items_of, kind_of, slab_of
from .errors import SlablineError, SolverMissing
from .job import job_text
from .objects import add_item, make_slab
from .offer import offer_solver
from .panels import complain, edit, selection
from .pictures import icon
from .solver import PREFERENCES, Run, adopt, diagnosis, has_solver, slabline_command


class Command:
    def __init__(self, picture: str, text: str, tip: str, action: Callable[[], None], is_setup: bool = False) -> None:
        self.is_setup = is_setup
        self.resources, self.action = {"Pixmap": icon(picture), "MenuText": text, "ToolTip": tip}, action

    def GetResources(self) -> dict[str, str]:
        return self.resources

    def IsActive(self) -> bool:
        return (self.is_setup or FreeCAD.ActiveDocument is not None) and not FreeCADGui.Control.activeDialog()

    def Activated(self) -> None:
        try:
            self.action()
        except SolverMissing:
            offer_solver()
        except SlablineError as error:
            complain(error)


def chosen_slab() -> Any:
    """The document's only slab, or the one that the selection belongs to."""
    slabs = [item for item in FreeCAD.ActiveDocument.Objects if kind_of(item) == "Slab"]
    if not slabs:
        raise SlablineError("There is no slab yet. Select a level face, a sketch or an Arch slab, and press New slab.")
    selected = FreeCADGui.Selection.getSelection()
    named = [slab for slab in slabs if any(slab_of(item) == slab for item in selected)]
    touched = [slab for slab in slabs if any(source in selected for source, _ in slab.References)]
    candidates = named or touched or slabs
    if len(candidates) > 1:
        raise SlablineError("The document has several slabs. Select the one that you mean in the tree as well.")
    return candidates[0]


def new_item(kind: str) -> None:
    slab, picked = None if kind == "Slab" else chosen_slab(), selection()
    if kind == "Material" and items_of(slab, kind):
        edit(items_of(slab, kind)[0])
        return
    document = FreeCAD.ActiveDocument
    document.openTransaction(f"New {kind.lower()}")
    try:
        item = (
            add_item(slab, kind, picked if picked and kind != "Material" else None, {}) if slab else make_slab(picked)
        )
    except SlablineError:
        document.abortTransaction()
        raise
    FreeCADGui.Selection.clearSelection()
    edit(item, is_new=True)


class Progress:
    """Watches a run from a timer, so that the window stays alive."""

    running: ClassVar[list[Progress]] = []

    def __init__(self) -> None:
        if Progress.running:
            raise SlablineError("A run is going on. Wait for it, or cancel it.")
        self.run = Run(chosen_slab())
        self.document, self.name = self.run.slab.Document, self.run.slab.Name
        self.dialog = QtGui.QProgressDialog("Starting...", "Cancel", 0, 0, FreeCADGui.getMainWindow())
        self.dialog.setWindowTitle("Slabline")
        self.dialog.setMinimumWidth(440)
        self.dialog.canceled.connect(self.stop)
        self.timer = QtCore.QTimer()
        self.timer.timeout.connect(self.look)
        QtCore.QCoreApplication.instance().aboutToQuit.connect(self.stop)
        Progress.running.append(self)
        self.timer.start(100)
        self.dialog.show()

    def look(self) -> None:
        if self.document not in FreeCAD.listDocuments().values() or not self.document.getObject(self.name):
            self.stop()
        elif self.run.process.poll() is None:
            self.dialog.setLabelText(self.run.news() or "Starting...")
        elif FreeCADGui.Control.activeDialog():
            # Its Cancel would undo the results too.
            self.dialog.setLabelText("Finished. Close the task panel to see the results.")
        else:
            self.timer.stop()
            try:
                self.run.finish()
                edit(self.run.results)
            except SlablineError as error:
                complain(error)
            finally:
                self.stop()

    def stop(self) -> None:
        if self in Progress.running:
            Progress.running.remove(self)
            self.timer.stop()
            self.run.close()
            self.dialog.hide()
            self.dialog.deleteLater()


def start_run() -> None:
    Progress()


def export_job() -> None:
    slab = chosen_slab()
    slab.Document.recompute()
    text, start = job_text(slab), Path(slab.Document.FileName or "slab").with_suffix(".toml")
    name, _ = QtGui.QFileDialog.getSaveFileName(FreeCADGui.getMainWindow(), "Export the job", str(start), "*.toml")
    try:
        if name:
            Path(name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise SlablineError(f"{name} cannot be written ({error.strerror}). Choose another file.") from None


def choose_python() -> None:
    preferences = FreeCAD.ParamGet(PREFERENCES)
    now = slabline_command()[0] if has_solver() else "none"
    question = f"The Python that has Slabline; empty for the default.\nNow: {now}"
    python, accepted = QtGui.QInputDialog.getText(
        FreeCADGui.getMainWindow(), "Slabline", question, text=preferences.GetString("Python")
    )
    if accepted:
        adopt(python.strip().strip('"'))


def install_solver() -> None:
    if Progress.running:
        raise SlablineError("A run is going on. Wait for it, or cancel it.")
    offer_solver()


def check_installation() -> None:
    QtGui.QApplication.setOverrideCursor(QtCore.Qt.WaitCursor)
    try:
        text = QtGui.QPlainTextEdit(diagnosis())
    finally:
        QtGui.QApplication.restoreOverrideCursor()
    text.setReadOnly(True)
    text.setFont(QtGui.QFontDatabase.systemFont(QtGui.QFontDatabase.FixedFont))
    dialog = QtGui.QDialog(FreeCADGui.getMainWindow())
    dialog.setWindowTitle("Slabline's installation")
    dialog.setAttribute(QtCore.Qt.WA_DeleteOnClose)
    QtGui.QVBoxLayout(dialog).addWidget(text)
    dialog.resize(900, 600)
    dialog.show()


def _adding(kind: str, text: str, tip: str) -> Command:
    return Command(kind, text, tip, lambda: new_item(kind))


TOOLBAR = {
    "Slabline_Slab": _adding("Slab", "New slab", "Makes a slab of the selected faces, sketch or Arch slab"),
    "Slabline_Material": _adding("Material", "Material", "Sets the slab's concrete, steel and cover"),
    "Slabline_Support": _adding("Support", "Add support", "Supports the selected edges, points, columns or walls"),
    "Slabline_Load": _adding("Load", "Add load", "Loads the selection, or else the whole slab"),
    "Slabline_Reinforcement": _adding(
        "Reinforcement", "Add reinforcement", "Lists steel to check, in place of a design"
    ),
    "Slabline_Zone": _adding("Zone", "Add zone", "Gives the selected area a thickness of its own"),
    "Slabline_Beam": _adding("Beam", "Add beam", "Puts a beam along the selected edges or sketch lines"),
    "Slabline_Hinge": _adding("Hinge", "Add hinge", "Puts a hinge or a joint along the selected edges or sketch lines"),
    "Slabline_Run": Command("Run", "Run", "Analyses the slab", start_run),
}
MENU = {
    **TOOLBAR,
    "Slabline_Export": Command("Export", "Export job...", "Saves the slab as a job file for slabline run", export_job),
    "Slabline_Install": Command("Run", "Install solver...", "Installs or replaces the solver", install_solver, True),
    "Slabline_Doctor": Command(
        "Run", "Check installation", "Shows what slabline doctor finds", check_installation, True
    ),
    "Slabline_Python": Command("Export", "Choose Python...", "Says where Slabline is installed", choose_python, True),
}
