"""A solid slab: which way up it lies, and its faces as they appear in plan."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts, width_of

# A beam may be this many times as deep as it is wide. What is deeper is a slab that stands on its edge.
_DEEPEST = 3.01
# For each axis that may be up: the rotation that makes it z, and what becomes of the other two.
_TURNS = {
    "x": (np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]]), "the plan's x is the file's y, and its y is the file's z"),
    "y": (np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]), "the plan's x is the file's x, and its y is the file's -z"),
}


def lay_flat(path: Path, model: dict[str, Any], warnings: list[str]) -> str:
    """Turns the model's points and curves so that z is up, and returns the file's axis that was."""
    bounding = {curve for faces in model["volumes"].values() for face in faces for curve in model["surfaces"][face]}
    if not bounding:
        return "z"
    extent = np.ptp(np.concatenate([model["curves"][curve] for curve in bounding]), axis=0)
    up, depth = "xy"[extent[:2].argmin()], extent[2] / max(extent[:2].min(), 1e-300)
    if depth <= _DEEPEST:
        if depth > 1.01:
            warnings.append(
                f"The solid in {path.name} is deeper along z than it is wide along {up}, and is read with z up. If "
                f"{up} is up, export it again with z up."
            )
        return "z"
    turn, words = _TURNS[up]
    for key in ("points", "curves"):
        model[key] = {tag: xyz @ turn.T for tag, xyz in model[key].items()}
    warnings.append(
        f"The solid in {path.name} lies with {up} up, and was turned: {words}. Typed coordinates and results are "
        "in that plan."
    )
    return up


def check_slab(path: Path, plan: BaseGeometry, soffits: list[tuple[float, BaseGeometry]], up: str) -> None:
    covered = shapely.union_all([area for _, area in soffits])
    if (
        not plan.area
        or max(abs(sum(a.area for _, a in soffits) - plan.area), plan.symmetric_difference(covered).area)
        > 1e-3 * plan.area
    ):
        lying = "" if up == "z" else f" seems to lie with {up} up, and so turned it"
        raise InputError(
            f"{path}: the solid{lying} is not one slab with a level top, upright sides and level soffits. Export the "
            "slab alone with z up, or only its top face. Give an upstand or a plinth in the job, with "
            'position = "above".'
        )
    if min(depth for depth, _ in soffits) > 1.01 * _DEEPEST * max(map(width_of, parts(plan, 2))):
        raise InputError(
            f"{path}: the solid stands on its edge, as a wall does. Export the slab with z up, or only its top face."
        )


def side_in_plan(curves: list[Floats], hair: float) -> list[BaseGeometry]:
    """The line that an upright face stands on. Its upper edges give it once."""
    lying = [xyz for xyz in curves if np.ptp(xyz[:, :2], axis=0).max() > hair]
    top = max((xyz[:, 2].max() for xyz in lying), default=0.0)
    return [shapely.LineString(xyz[:, :2]) for xyz in lying if xyz[:, 2].max() > top - hair]
