"""The entry in FreeCAD's list of workbenches."""

import FreeCADGui
from PySide import QtCore

from .pictures import icon


class SlablineWorkbench(FreeCADGui.Workbench):
    MenuText = "Slabline"
    ToolTip = "Reinforced-concrete slabs: moments, bars, collapse load and membrane action"
    Icon = icon("Slab")
    has_offered = False

    def Initialize(self) -> None:
        from .commands import MENU, TOOLBAR

        for name, command in MENU.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("Slabline", list(TOOLBAR))
        self.appendMenu("Slabline", list(MENU))

    def Activated(self) -> None:
        from .offer import offer_solver
        from .solver import has_solver

        if not (self.has_offered or has_solver()):
            self.has_offered = True
            # Once FreeCAD has finished changing its workbench.
            QtCore.QTimer.singleShot(0, offer_solver)

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"
