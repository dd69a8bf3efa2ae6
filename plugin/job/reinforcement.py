"""The reinforcement that a job lists."""

import math
import re

from slabline.job.places import Places, describe, within
from slabline.job.schema import ReinforcementTable
from slabline.solver.errors import InputError
from slabline.solver.model.slab import Reinforcement, Slab

_BARS = re.compile(r"\s*[A-Za-zØø⌀φΦ]?\s*(\d+(?:\.\d+)?)\s*[@/-]\s*(\d+(?:\.\d+)?)\s*")


def read_reinforcement(
    tables: list[ReinforcementTable], places: Places, slab: Slab, bar: float
) -> tuple[Reinforcement, ...]:
    """At each face, the direction that is listed first lies outermost."""
    layers = []
    outer: dict[str, tuple[float, float]] = {}
    for number, table in enumerate(tables, 1):
        with within(f"[[reinforcement]] {number}"):
            shape = slab.plan
            if table.on:
                shape = places.on_slab(places.area(table.on, "reinforcement"), describe(table.on))
            diameter, area = _bars(table.bars) if table.bars else (bar, table.area or 0.0)
            direction, outer_diameter = outer.setdefault(table.face, (table.direction, diameter))
            is_inner = abs(math.sin(table.direction - direction)) > 1e-6
            axis_distance = slab.cover + diameter / 2 + (outer_diameter if is_inner else 0.0)
            thinnest = slab.least_thickness(shape)
            if table.depth is not None and table.depth >= thinnest:
                raise InputError(
                    f"a depth of {1000 * table.depth:g} mm is outside the {1000 * thinnest:g} mm slab. Measure it from "
                    "the opposite face."
                )
            if table.depth is not None and area and table.depth < thinnest / 4:
                raise InputError(
                    f"a depth of {1000 * table.depth:g} mm puts {table.face} bars at the other face. Measure it from "
                    "the opposite face."
                )
            if table.depth is None and area:
                if axis_distance >= thinnest * 0.75:
                    raise InputError(
                        f"the cover and bars do not fit in {1000 * thinnest:g} mm. Give a depth, or a smaller cover."
                    )
                places.notes.assumed.append(
                    f"Reinforcement {number} has its axis {1000 * axis_distance:g} mm from the {table.face} face."
                )
            if area > 0.2 * thinnest:
                raise InputError(f"{1e6 * area:g} mm²/m is more than a fifth of the section. Check the unit.")
            layers.append(
                Reinforcement(
                    shape,
                    table.face,
                    table.direction,
                    area,
                    table.moment or 0.0,
                    table.depth,
                    axis_distance,
                    diameter,
                    table.fy,
                )
            )
    if layers and not any(layer.area or layer.moment for layer in layers):
        raise InputError(
            "[[reinforcement]]: every layer is zero. Give some steel, or remove them all to have it designed."
        )
    return tuple(layers)


def _bars(text: str) -> tuple[float, float]:
    match = _BARS.fullmatch(text)
    if not match or not 0 < float(match[1]) < float(match[2]):
        raise InputError(f'bars = "{text}" is not a diameter and a spacing in mm. Write it as "12@200".')
    diameter, spacing = float(match[1]) / 1000, float(match[2]) / 1000
    return diameter, math.pi * diameter**2 / 4 / spacing
