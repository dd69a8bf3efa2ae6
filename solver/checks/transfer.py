"""The check of the moment that the slab passes to its edge columns."""

from dataclasses import dataclass

import numpy as np

from slabline.solver.checks.record import Check
from slabline.solver.design.design import Design
from slabline.solver.design.edge_columns import EdgeColumn
from slabline.solver.working import Working


@dataclass(frozen=True, eq=False)
class MomentTransfer:
    """With no column, none takes moment."""

    column: EdgeColumn | None = None
    acting: float = 0.0
    resisting: float = 0.0
    # What the head would take elastically and leaves to the spans, where that is worth saying.
    shed: float = 0.0


def transfer_check(design: Design) -> Check:
    found = [_transfer(design, column) for column in design.actions.edge_columns]
    none = Check("transfer", True, MomentTransfer(), 0.0)
    return max(found, key=lambda check: check.utilisation or 0.0, default=none)


def _transfer(design: Design, column: EdgeColumn) -> Check:
    actions, slab, working = design.actions, design.actions.slab, Working()
    state = int(np.argmax([column.moment(each) for each in actions.solutions]))
    elastic = working.add("M,el", "elastic, about the column's centre", column.moment(actions.elastic[state]), "kNm")
    moment = working.add("M", "what the head takes", max(column.moment(actions.solutions[state]), 0.0), "kNm")
    area, depth, resisting = column.top_bars(slab, design.steel)
    working.add("be", "the column and the slab that counts beside it", column.width, "mm")
    working.add("d", "", depth, "mm")
    working.add("fck", "", slab.concrete.fck, "MPa")
    acting = column.share(actions.code, working) * moment
    most = actions.code.greatest_transfer(column.width, depth, slab.concrete, slab.steel, working)
    working.add("As", "the top bars within be", area, "mm²")
    working.add("MRd", "of those bars", resisting, "kNm")
    # With no bars the head turns freely, and what is left of its moment is round-off.
    used = working.add(
        "utilisation", "γf·M / min(MRd, Mt,max)", acting / max(min(most, resisting), 1e-3 * abs(elastic), 1e-9)
    )
    centre = slab.supports[column.index].shape.centroid
    shed = elastic - moment if elastic - moment > 0.01 * elastic else 0.0
    facts = MomentTransfer(column, acting, min(most, resisting), shed)
    return Check(
        "transfer", used <= 1, facts, used, "", (centre.x, centre.y), actions.combinations[state].name, working
    )
