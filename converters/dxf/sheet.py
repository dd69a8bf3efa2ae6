"""Draws in metres on a DXF that has the source drawing's unit, with entities that every CAD program shows."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf import colors, zoom
from ezdxf.enums import TextEntityAlignment
from shapely.geometry.base import BaseGeometry

from slabline.converters.contours import Colour
from slabline.converters.drawing import METRES_PER_UNIT
from slabline.converters.dxf.reader import UNIT_CODES
from slabline.solver.arrays import Floats
from slabline.solver.model.shapes import outline_of, parts

_PALETTE = np.array([colors.aci2rgb(index) for index in range(10, 256)])
# Generous for any font that a CAD program may put in place of ours, in text heights.
CHARACTER_WIDTH = 0.9


class Sheet:
    def __init__(self, unit: str, text_height: float) -> None:
        self.text_height = text_height
        self._scale = 1 / METRES_PER_UNIT[unit]
        self._document = ezdxf.new("R2010", units=UNIT_CODES[unit])
        self._document.header["$LWDISPLAY"] = 1
        self._document.styles.add("SLABLINE", font="arial.ttf")
        dash = text_height * self._scale
        self._document.linetypes.add("SL-DASHED", [1.5 * dash, dash, -0.5 * dash], description="Dashed")
        self._space = self._document.modelspace()
        self._corners: list[Floats] = []

    def layer(self, name: str, colour: Colour | None = None, shown: bool = True, dashed: bool = False) -> str:
        layer = self._document.layers.add(name, linetype="SL-DASHED" if dashed else "Continuous")
        if colour:
            layer.dxf.update(_coloured(colour))
        if not shown:
            # LibreCAD hides only frozen layers.
            layer.freeze()
        return name

    def polyline(self, layer: str, xy: Floats, colour: Colour | None = None, **attributes: Any) -> None:
        closed = len(xy) > 3 and bool(np.all(xy[0] == xy[-1]))
        attributes |= {"layer": layer} | _coloured(colour)
        self._space.add_lwpolyline(self._placed(xy[:-1] if closed else xy), "xy", close=closed, dxfattribs=attributes)

    def line(self, layer: str, start: Sequence[float], end: Sequence[float], **attributes: Any) -> None:
        first, last = self._placed(np.array([start, end]))
        self._space.add_line(first, last, dxfattribs={"layer": layer, **attributes})

    def shape(self, layer: str, shape: BaseGeometry) -> None:
        for line in outline_of(shape):
            self.polyline(layer, shapely.get_coordinates(line))
        for point in parts(shape, 0):
            self._space.add_circle(
                self._placed(np.array(point.coords))[0], self.text_height * self._scale / 2, {"layer": layer}
            )

    def fill(self, layer: str, rings: Iterable[Floats], colour: Colour) -> None:
        hatch = self._space.add_hatch(dxfattribs={"layer": layer})
        hatch.set_solid_fill(_coloured(colour)["color"], style=0, rgb=colors.RGB(*colour))
        for ring in rings:
            hatch.paths.add_polyline_path(self._placed(ring[:-1]), is_closed=True, flags=0)

    def text(self, layer: str, text: str, x: float, y: float, size: float = 1.0, right: bool = False) -> None:
        height = size * self.text_height
        # "%%" starts a control code, and a line break would end the entity.
        plain = " ".join(text.split()).replace("%%", "% %")
        entity = self._space.add_text(
            plain, height=height * self._scale, dxfattribs={"layer": layer, "style": "SLABLINE"}
        )
        anchor, _ = self._placed(
            np.array([[x, y], [x + (0 if right else len(plain) * CHARACTER_WIDTH * height), y + height]])
        )
        entity.set_placement(anchor, align=TextEntityAlignment.RIGHT if right else TextEntityAlignment.LEFT)

    def save(self, path: Path) -> None:
        corners = np.concatenate(self._corners)
        low, high = corners.min(axis=0), corners.max(axis=0)
        self._space.reset_extents((*low, 0), (*high, 0))
        zoom.window(self._space, tuple(low), tuple(high))
        self._document.saveas(path)

    def _placed(self, xy: Floats) -> list[Any]:
        scaled = xy * self._scale
        self._corners.append(np.array([scaled.min(axis=0), scaled.max(axis=0)]))
        return scaled.tolist()


def _coloured(colour: Colour | None) -> dict[str, int]:
    """The true colour, and the nearest index colour for programs that know no other."""
    if colour is None:
        return {}
    return {
        "color": 10 + int(np.abs(_PALETTE - colour).sum(axis=1).argmin()),
        "true_color": colors.rgb2int(colors.RGB(*colour)),
    }
