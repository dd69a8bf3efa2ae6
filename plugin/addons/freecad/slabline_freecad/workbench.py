"""The entry in FreeCAD's list of workbenches."""

import FreeCADGui

from .pictures import icon


class SlablineWorkbench(FreeCADGui.Workbench):
    MenuText = "Slabline"
    ToolTip = "Reinforced-concrete slabs: moments, bars, collapse load and membrane action"
    Icon = icon("Slab")

    def Initialize(self) -> None:
        from .commands import MENU, TOOLBAR

        for name, command in MENU.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("Slabline", list(TOOLBAR))
        self.appendMenu("Slabline", list(MENU))

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"
