"""The dialogs that offer to install the solver, and show how that goes."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from .environment import ROOM_GB, Setup, environments, has_wheels_beside, is_slabline, usable
from .errors import SlablineError
from .panels import complain, plain_label, tell
from .pythons import pythons
from .record import source_of_workbench
from .solver import PREFERENCES

_DOWNLOAD, _OFFLINE = "Download and install", "Install without downloading"


class Offer(QtGui.QDialog):
    """Nothing is downloaded before its button is pressed. It then turns into the progress display."""

    shown: ClassVar[list[Offer]] = []

    def __init__(self) -> None:
        self.found = pythons()
        self.choices = usable(self.found)
        super().__init__(FreeCADGui.getMainWindow())
        self.setup: Setup | None = None
        self.setWindowTitle("Install Slabline's solver")
        self.setMinimumWidth(600)
        self.question, self.progress, layout = self._question(), self._progress(), QtGui.QVBoxLayout(self)
        for widget in (self.question, self.progress, self._buttons()):
            layout.addWidget(widget)
        self.progress.hide()
        self.timer = QtCore.QTimer(self)
        self.timer.timeout.connect(self._look)
        self.finished.connect(self._stop)
        QtCore.QCoreApplication.instance().aboutToQuit.connect(self.reject)
        self.source.textChanged.connect(self._follow_source)
        self.source.setText(str(source_of_workbench() or ""))
        self._follow_source()

    def _question(self) -> Any:
        page, choose = QtGui.QWidget(), QtGui.QPushButton("Choose a wheel...")
        rows, beside = QtGui.QFormLayout(page), QtGui.QHBoxLayout()
        rows.addRow(
            plain_label(
                "Slabline's solver runs in a Python environment of its own. Its libraries are about 400 MB to download "
                f"from the Python Package Index, and need up to {ROOM_GB} GB of room. FreeCAD itself is not changed."
            )
        )
        self.source, self.python = QtGui.QLineEdit(), QtGui.QComboBox()
        self.source.setPlaceholderText("Slabline's wheel, or its source folder")
        self.python.addItems(list(map(str, self.choices)))
        choose.setAutoDefault(False)
        choose.clicked.connect(self._choose)
        beside.addWidget(self.source)
        beside.addWidget(choose)
        rows.addRow("From", beside)
        rows.addRow("With", self.python)
        rows.addRow("Into", plain_label(str(environments())))
        return page

    def _progress(self) -> Any:
        page = QtGui.QWidget()
        layout = QtGui.QVBoxLayout(page)
        self.doing, self.bar, self.news = plain_label(), QtGui.QProgressBar(), plain_label()
        self.bar.setRange(0, 0)
        for widget in (self.doing, self.bar, self.news):
            layout.addWidget(widget)
        layout.addStretch()
        return page

    def _buttons(self) -> Any:
        box = QtGui.QDialogButtonBox()
        self.starters = {text: box.addButton(text, QtGui.QDialogButtonBox.ActionRole) for text in (_DOWNLOAD, _OFFLINE)}
        for text, button in self.starters.items():
            button.setAutoDefault(False)
            button.clicked.connect(lambda *signal, download=text == _DOWNLOAD: self._start(download))
        self.leave = box.addButton("Not now", QtGui.QDialogButtonBox.RejectRole)
        box.rejected.connect(self.reject)
        return box

    def _source(self) -> Path:
        return Path(self.source.text().strip().strip('"'))

    def _choose(self, *signal: Any) -> None:
        name, _ = QtGui.QFileDialog.getOpenFileName(self, "Slabline's wheel", self.source.text(), "slabline-*.whl")
        if name:
            self.source.setText(name)

    def _follow_source(self, *signal: Any) -> None:
        is_known = bool(self.source.text().strip()) and is_slabline(self._source())
        self.starters[_DOWNLOAD].setEnabled(is_known)
        self.starters[_OFFLINE].setVisible(is_known and has_wheels_beside(self._source()))

    def _start(self, download: bool) -> None:
        try:
            self.setup = Setup(self._source(), self.choices[self.python.currentIndex()], self.found, download)
        except SlablineError as error:
            complain(error)
            return
        for widget in (self.question, *self.starters.values()):
            widget.hide()
        self.progress.show()
        self.leave.setText("Cancel")
        self.timer.start(200)

    def _look(self) -> None:
        setup = self.setup
        assert setup
        try:
            if not setup.advance():
                self.doing.setText(f"Step {setup.done + 1} of {len(setup.steps)}: {setup.steps[setup.done].doing}")
                self.news.setText(setup.news())
                return
        except SlablineError as error:
            self.reject()
            complain(error)
            return
        FreeCAD.ParamGet(PREFERENCES).SetString("Python", "")
        self.accept()
        if setup.faults:
            complain(f"The solver is installed, but cannot run yet.\n\n{setup.faults}")
        else:
            tell("The solver is installed. Select a slab, and press New slab.\nThe first run is slower: it compiles.")

    def _stop(self, *signal: Any) -> None:
        self.timer.stop()
        if self.setup:
            self.setup.close()
        if self in Offer.shown:
            Offer.shown.remove(self)
            self.deleteLater()


def offer_solver() -> None:
    try:
        if not Offer.shown:
            Offer.shown.append(Offer())
    except SlablineError as error:
        complain(error)
        return
    Offer.shown[0].show()
    Offer.shown[0].raise_()
