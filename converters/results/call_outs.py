"""How a run of bars is named on a drawing."""

from slabline.solver.design.sizes import Mat
from slabline.solver.detailing.placing import RibRun
from slabline.solver.detailing.schedule import BarRun, Schedule

_LAYERS = {"U-BARS": "U", "TRIMMERS": "T+B", "LINKS": "links"}
_LAYERS |= {"BEAM-BOTTOM": "B", "BEAM-TOP": "T", "BEAM-SIDE": "side"}


def mark_of(schedule: Schedule, run: BarRun) -> str:
    marks = list(schedule.marks(run).values())
    return marks[0] + (f"-{marks[-1].lstrip('0123456789')}" if len(marks) > 1 else "")


def bars_of(run: BarRun) -> str:
    size = run.bars[0].kind.size
    return Mat(size, run.spacing, _in_each(run)).label if run.spacing else size.name


def _in_each(run: BarRun) -> int:
    """Ribs are counted, and not their bars."""
    return run.in_each if isinstance(run, RibRun) else 1


def call_out(schedule: Schedule, run: BarRun, with_layer: bool = True) -> str:
    """As in "24 x 12@200 B1 (3)", with the mark in brackets."""
    layer = f" {_LAYERS.get(run.layer, run.layer)}" * with_layer
    return f"{len(run.bars) // _in_each(run)} x {bars_of(run)}{layer} ({mark_of(schedule, run)})"
