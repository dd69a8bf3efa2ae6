"""The check of what the hinges must carry, and of what other checks cannot settle beside them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely

from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.dowels import Dowels, HingeForces, Peak
from slabline.solver.findings import Findings
from slabline.solver.model.hinges import Hinge, cut_along, lines_of
from slabline.solver.model.shapes import parts, tolerance_of
from slabline.solver.model.slab import Slab
from slabline.solver.plate.structure import Structure
from slabline.solver.working import Working

# A stress in plane of less than this, in kPa, is round-off.
_TRACE = 1.0


@dataclass(frozen=True)
class Demand:
    hinge: str
    is_shear: bool
    peak: Peak
    resistance: float | None
    # Of shear, over the whole hinge.
    total: float = 0.0

    @property
    def utilisation(self) -> float | None:
        return None if self.resistance is None else self.peak.force / self.resistance


@dataclass(frozen=True)
class AtHinges:
    # The worst comes first.
    demands: tuple[Demand, ...]
    # The hinges that lie on supports from end to end.
    supported: tuple[str, ...]
    # The columns and loads that a hinge runs through, whose punching no code covers.
    punched: tuple[str, ...]
    # A place on a part that might tip or lift alone.
    tipping: tuple[float, float] | None
    is_designed: bool


def has_hinges(findings: Findings) -> bool:
    return bool(_hinges(findings.slab))


def _hinges(slab: Slab) -> list[Hinge]:
    return [hinge for hinge in slab.hinges if not hinge.is_joint]


def hinge_check(findings: Findings) -> Check | None:
    """To pass, it needs the design's patterns of load: between two alike spans, an even load causes no shear."""
    slab, design = findings.slab, findings.design
    solutions = (
        design.actions.solutions if design else [s for s in findings.solutions.values() if s.combination.ultimate]
    )
    if not solutions:
        return None
    forces = list(Dowels(design.actions.structure if design else Structure(slab, findings.mesh), solutions).across())
    demands = sorted(
        (demand for each in forces for demand in _demands(slab, each)),
        key=lambda each: (-(each.utilisation or 0.0), -each.peak.force),
    )
    lines, hair = lines_of(_hinges(slab)), tolerance_of(slab.plan)
    punched = [
        each.joint.name
        for each in (design.review.punching if design else ())
        if each.joint.wall is None and not each.joint.grouped
        if lines.distance(each.joint.loaded.buffer(-3 * hair) if each.joint.loaded.area else each.joint.loaded) < hair
    ]
    supported = tuple(each.hinge.name for each in forces if each.shear is None)
    facts = AtHinges(tuple(demands), supported, tuple(punched), _may_tip(slab), design is not None)
    is_open = not design or facts.punched or facts.tipping or any(each.resistance is None for each in demands)
    found = Check("hinges", None if is_open else True, facts)
    if not demands:
        return found
    worst, working = demands[0], Working()
    what = "shear" if worst.is_shear else "tension and sliding"
    working.add("l", "the stretch that the force is the mean over", worst.peak.length, "m")
    working.add("vEd", f"{what} across {worst.hinge}", worst.peak.force, "kN/m")
    found = replace(found, place=worst.peak.point, combination=worst.peak.combination, working=working)
    if worst.resistance is None or (used := worst.utilisation) is None:
        return found
    working.add("vRd", "as given", worst.resistance, "kN/m")
    working.add("utilisation", "vEd / vRd", used)
    return replace(found, passed=found.passed if used <= 1 else False, utilisation=used, factor=inverse(used))


def _demands(slab: Slab, forces: HingeForces) -> Iterator[Demand]:
    hinge = forces.hinge
    if forces.shear:
        yield Demand(hinge.name, True, forces.shear, hinge.shear_resistance, forces.total_shear)
    # With nothing to push against, a flange's force across a hinge is only passed round, and may as well slip.
    is_pushed = any(load.acts_in_plane for load in slab.loads) or any(each.in_plane for each in slab.supports)
    if (
        is_pushed
        and forces.in_plane
        and forces.in_plane.force > _TRACE * slab.thickness
        and not _stand_apart(slab, forces)
    ):
        yield Demand(hinge.name, False, forces.in_plane, hinge.in_plane_resistance)


def _stand_apart(slab: Slab, forces: HingeForces) -> bool:
    """Toppings that swell unequally as their ribs bend tug at a hinge, but need nothing of it if both are supported."""
    is_pushed = any(load.acts_in_plane for load in slab.loads) or any(each.in_plane for each in slab.supports)
    return bool(slab.ribbed) and forces.shear is None and not is_pushed


def _may_tip(slab: Slab) -> tuple[float, float] | None:
    """The check of stability takes the slab as one rigid body, which is enough while no part overhangs or is lifted."""
    hair, hinges = 3 * tolerance_of(slab.plan), _hinges(slab)
    is_lifted = any(load.down < 0 and not load.is_self_weight for load in slab.loads)
    for piece in parts(cut_along(slab.plan, hinges, slab.plan), 2):
        own = [each for each in slab.supports if each.vertical > 0 and each.shape.distance(piece) < hair]
        links = [hinge for hinge in hinges if hinge.shape.distance(piece) < hair]
        if not links or all(each.holds_down and not slab.is_bed(each) for each in own):
            continue
        near = piece.buffer(hair)
        base = shapely.GeometryCollection([each.shape.intersection(near) for each in own]).convex_hull
        if is_lifted or not base.buffer(slab.thickness).covers(piece):
            x, y = piece.representative_point().coords[0]
            return x, y
    return None
