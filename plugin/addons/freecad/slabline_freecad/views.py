"""How the objects look in the tree and in the 3D view."""

from __future__ import annotations

from typing import Any

import FreeCAD
from pivy import coin
from PySide import QtCore

from .document import Stateless, kind_of
from .errors import SlablineError
from .panels import complain, edit
from .pictures import icon
from .plan import picks_of, points_along

_COLOURS = {
    "Support": (0.0, 0.6, 0.25),
    "Load": (0.95, 0.55, 0.1),
    "Zone": (0.6, 0.4, 0.8),
    "Beam": (0.2, 0.5, 0.85),
    "Hinge": (0.9, 0.25, 0.6),
    "Reinforcement": (0.7, 0.2, 0.2),
}


def set_back(pipeline: Any) -> None:
    """Lets the yield lines show, which lie in the very plane of the results."""
    root = pipeline.ViewObject.RootNode
    if not isinstance(root.getChild(0), coin.SoPolygonOffset):
        offset = coin.SoPolygonOffset()
        offset.factor = offset.units = 4
        offset.setOverride(True)
        root.insertChild(offset, 0)


def rescale_soon(pipeline: Any) -> None:
    """FreeCAD opens a document with its colour bar at -0.5 to 0.5, whatever the colours mean."""
    document, name = pipeline.Document.Name, pipeline.Name

    def rescale() -> None:
        found = document in FreeCAD.listDocuments() and FreeCAD.getDocument(document).getObject(name)
        if found:
            found.ViewObject.Field = found.ViewObject.Field

    QtCore.QTimer.singleShot(0, rescale)


class View(Stateless):
    """Marks the picked geometry in the kind's colour. Saved documents name this class and its module."""

    def attach(self, view: Any) -> None:
        self.item = view.Object
        if self.getDisplayModes(view):
            self.marks = coin.SoSeparator()
            view.addDisplayMode(self.marks, "Marks")
            self.draw(view.Object)

    def getDisplayModes(self, view: Any) -> list[str]:
        # A group with a display mode shows all its members again whenever one is hidden.
        return [] if hasattr(view.Object, "Group") else ["Marks"]

    def getIcon(self) -> str:
        return icon(kind_of(self.item) or "Slab")

    def doubleClicked(self, view: Any) -> bool:
        try:
            edit(view.Object)
        except SlablineError as error:
            complain(error)
        return True

    def updateData(self, item: Any, name: str) -> None:
        if name in ("References", "Everywhere"):
            self.draw(item)

    def draw(self, item: Any) -> None:
        if kind_of(item) not in _COLOURS or not hasattr(self, "marks"):
            return
        self.marks.removeAllChildren()
        try:
            shapes = [] if getattr(item, "Everywhere", False) else [pick.shape for pick in picks_of(item)]
        except SlablineError:
            return
        lines = [points_along(edge) for shape in shapes for edge in shape.Edges if not edge.Degenerated]
        dots = [vertex.Point for shape in shapes if not shape.Edges for vertex in shape.Vertexes]
        points = [tuple(point) for line in (*lines, dots) for point in line]
        picking, light, colour = coin.SoPickStyle(), coin.SoLightModel(), coin.SoBaseColor()
        style, coordinates, strokes, spots = (
            coin.SoDrawStyle(),
            coin.SoCoordinate3(),
            coin.SoLineSet(),
            coin.SoPointSet(),
        )
        # Clicks go through to the geometry underneath.
        picking.style, light.model = coin.SoPickStyle.UNPICKABLE, coin.SoLightModel.BASE_COLOR
        colour.rgb, style.lineWidth, style.pointSize = _COLOURS[item.SlablineKind], 6, 14
        coordinates.point.setValues(0, len(points), points)
        strokes.numVertices.setValues(0, len(lines), [len(line) for line in lines])
        spots.startIndex, spots.numPoints = len(points) - len(dots), len(dots)
        for node in (picking, light, colour, style, coordinates, *([strokes] if lines else []), spots):
            self.marks.addChild(node)
