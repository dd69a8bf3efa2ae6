"""The check of crack widths."""

import math
from dataclasses import dataclass, replace

from slabline.solver.checks.record import Check
from slabline.solver.design.design import Design
from slabline.solver.model.slab import FACES, Face
from slabline.solver.working import Working


@dataclass(frozen=True)
class WidestCrack:
    """Its width is infinite where no steel crosses it, or steel that yields; and None with no load in service."""

    width: float | None
    limit: float
    face: Face = "bottom"


def cracking_check(design: Design) -> Check:
    cracks, limit = design.review.cracks, design.settings.crack_limit
    if cracks is None:
        return Check("cracking", None, WidestCrack(None, limit))
    facts = WidestCrack(cracks.widest, limit, FACES[cracks.face])
    if cracks.widest == 0:
        return Check("cracking", True, facts, 0.0)
    (x, y), working = design.actions.mesh.nodes[cracks.node], Working(list(cracks.working.lines))
    found = Check("cracking", False, facts, None, "", (float(x), float(y)), cracks.combination, working)
    if math.isinf(cracks.widest):
        return found
    used = working.add("utilisation", "w / wmax", cracks.widest / working.add("wmax", "", limit, "mm"))
    return replace(found, passed=used <= 1, utilisation=used)
