"""Sets a beam's forces against the steel that is in it: its own, or that which the job lists."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from slabline.solver.arrays import Floats, left_of
from slabline.solver.design.beams.section import BeamSection, FaceSteel
from slabline.solver.design.cracks import describe_cracked
from slabline.solver.design.provided import provided_at
from slabline.solver.model.slab import Reinforcement
from slabline.solver.working import Working

_ACROSS = 40
# Less than this share of the beam's largest moment is within the accuracy of the analysis.
_NOISE = 0.005


@dataclass(frozen=True, eq=False)
class Worst:
    """`value` is a utilisation, or a crack's width."""

    value: float = 0.0
    point: tuple[float, float] = (0.0, 0.0)
    face: int = 0
    state: int = 0
    working: Working = field(default_factory=Working)


@dataclass(frozen=True, eq=False)
class BeamReview:
    bending: Worst
    struts: Worst
    crack: Worst
    # (stations, faces): the moment that each face must carry, torsion's share included; what it can; and x/d then.
    demand: Floats
    resistance: Floats
    neutral_axis_ratio: Floats
    # The utilisation in bending in each state, and that of the struts at each station.
    by_state: Floats
    struts_along: Floats


def listed_in(section: BeamSection, steel: Sequence[Reinforcement]) -> tuple[FaceSteel, FaceSteel]:
    """What lies within the web. Bars at an angle count by the square of its cosine."""
    line, slab = section.line, section.slab
    centres, along = line.at(np.clip(section.forces.stations, 0.01, line.length - 0.01))
    offsets = ((np.arange(_ACROSS) + 0.5) / _ACROSS - 0.5) * line.width
    points = (centres[:, None] + offsets[:, None] * left_of(along)[:, None]).reshape(-1, 2)
    bars = provided_at(slab, steel, points, np.full(len(points), line.depth))
    share = bars.weights(np.arctan2(along[:, 1], along[:, 0]).repeat(_ACROSS))
    pull, first_moment, area, girth = (
        np.sum(share * values, axis=2).reshape(len(centres), _ACROSS, 2).mean(axis=1) * line.width + 1e-12 * scale
        for values, scale in (
            (bars.pull, 1),
            (bars.pull * bars.depth, 0.9 * line.depth),
            (bars.area, 1),
            (bars.girth, 100),
        )
    )
    distance = np.maximum(line.depth - first_moment / pull, 0.01)
    bottom, top = (FaceSteel(pull[:, f], distance[:, f], 4 / np.pi * area[:, f] / girth[:, f]) for f in (0, 1))
    return bottom, top


def review_beam(section: BeamSection, faces: tuple[FaceSteel, FaceSteel], link: float) -> BeamReview:
    web = section.web_steel(section.web(faces, link))
    moments = np.stack([section.moments(face, web.moment) for face in (0, 1)], axis=2)
    resistance, ratio = np.stack([_resistance(section, faces, face) for face in (0, 1)], axis=2)
    used = moments / np.maximum(resistance, _NOISE * moments.max() + 1e-9)[:, None]
    station, state, face = map(int, np.unravel_index(used.argmax(), used.shape))
    working = _bending_working(section, faces, (station, state, face), moments, resistance, ratio)
    working.add("utilisation", "MEd / MRd", used.max())
    bending = Worst(float(used.max()), _point(section, station), face, state, working)
    struts, cracks = _struts(section, faces, link, web.struts), [_crack(section, faces[f], f) for f in (0, 1)]
    crack = max(cracks, key=lambda each: each.value)
    return BeamReview(
        bending, struts, crack, moments.max(axis=1), resistance, ratio, used.max(axis=(0, 2)), web.struts.max(axis=1)
    )


def _point(section: BeamSection, station: int) -> tuple[float, float]:
    return section.line.point_at(section.forces.stations[station])


def _resistance(section: BeamSection, faces: tuple[FaceSteel, FaceSteel], face: int) -> tuple[Floats, Floats]:
    """No more than at the deepest neutral axis that the code allows."""
    own, other = faces[face], faces[1 - face]
    flanged = section.flanged(face, own.axis_distance, other.axis_distance)
    moment, axis = flanged.capacity(own.area * section.developed(face, float(own.diameter.max())), other.area)
    deepest = section.slab.block.deepest * flanged.depth
    most = flanged.concrete(deepest)[1] + other.area * flanged.other_stress(deepest) * (
        flanged.depth - flanged.other_depth
    )
    return np.minimum(moment, most), axis / flanged.depth


def _bending_working(
    section: BeamSection,
    faces: tuple[FaceSteel, FaceSteel],
    key: tuple[int, int, int],
    moments: Floats,
    resistance: Floats,
    ratio: Floats,
) -> Working:
    (station, state, face), slab, forces, working = key, section.slab, section.forces, Working()
    flanged = section.flanged(face, faces[face].axis_distance, faces[1 - face].axis_distance)
    own = working.add(
        "M", f"in {section.line.name}, over its web and effective flange", abs(forces.moment[station, state]), "kNm"
    )
    is_raised = abs(moments[key] - own) > 1e-6 * own
    working.add("MEd", "with what torsion, axial force or a short span adds" if is_raised else "M", moments[key], "kNm")
    working.add("b", "of the web", forces.width[station], "mm")
    if outstands := np.asarray(flanged.outstands)[station]:
        working.add("beff", "of the flange in compression", forces.width[station] + outstands, "mm")
        working.add("hf", "", section.flange_thickness[station], "mm")
    depth = working.add("d", "", np.asarray(flanged.depth)[station], "mm")
    working.add("As", "in tension", faces[face].area[station], "mm²")
    working.add("As2", "at the other face", faces[1 - face].area[station], "mm²")
    working.add("d2", "", faces[1 - face].axis_distance[station], "mm")
    working.add("fyd", "", slab.steel.fy, "MPa")
    working.add("σc", "the stress block's stress", slab.block.stress, "MPa")
    working.add("x", "at which the forces balance, with plane sections", ratio[station, face] * depth, "mm")
    formula = f"of the block and As2 about As, with x/d no more than {slab.block.deepest:.3g}"
    working.add("MRd", formula, resistance[station, face], "kNm", section.settings.code.clauses.flexure)
    return working


def _struts(section: BeamSection, faces: tuple[FaceSteel, FaceSteel], link: float, used: Floats) -> Worst:
    station, state = map(int, np.unravel_index(used.argmax(), used.shape))
    forces, web, working = section.forces, section.web(faces, link, station), Working()
    shear = working.add("V", f"in {section.line.name}; near a support, at d", forces.link_shear[station, state], "kN")
    at_face = working.add("Vface", "at the section itself", forces.face_shear[station, state], "kN")
    torsion = working.add("T", "", forces.link_torsion[station, state], "kNm")
    for symbol, size in (("b", web.width), ("h", web.height), ("d", web.depth)):
        working.add(symbol, "", size, "mm")
    section.settings.code.web_steel(web, shear, torsion, at_face, working)
    return Worst(float(used.max()), _point(section, station), 0, state, working)


def _crack(section: BeamSection, bars: FaceSteel, face: int) -> Worst:
    moment, tension, is_cracked = section.opening(face)
    if not is_cracked.any():
        return Worst()
    widths = np.where(is_cracked, section.crack_width(section.cracked(moment, tension, bars)), 0.0)
    station, working = int(widths.argmax()), Working()
    if bars.area[station] > 1e-9:
        own = FaceSteel(bars.area[station], bars.axis_distance[station], bars.diameter[station])
        working.add(
            "b", f"of the web of {section.line.name}, for each metre of which the rest is", section.line.width, "mm"
        )
        describe_cracked(cracked := section.cracked(moment[station], tension[station], own), working)
        section.crack_width(cracked, working)
    state = int(((1 - 2 * face) * section.forces.judged[0][station]).argmax())
    return Worst(float(widths[station]), _point(section, station), face, state, working)
