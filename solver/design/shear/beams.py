"""Shear and torsion in beams, and the links that carry them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, heading, left_of, twisting
from slabline.solver.design.actions import Actions
from slabline.solver.design.layout import SteelZone
from slabline.solver.design.regions import Region
from slabline.solver.design.sizes import Mat
from slabline.solver.model.shapes import dimension, parts, tolerance_of
from slabline.solver.model.slab import Beam
from slabline.solver.plate.resultants import SHEARING
from slabline.solver.plate.state import MOMENT, SHEAR
from slabline.solver.working import Working

_ACROSS = 4
# An even load that runs along a beam for this many depths is a spread one to it.
_SPREAD = 4


@dataclass(frozen=True, eq=False)
class BeamShear:
    """The greatest of each action, at least d from a support, or at its face where a load stands nearer."""

    region: Region
    point: tuple[float, float]
    sagging: float
    hogging: float
    shear: float
    torsion: float
    # Of the concrete struts.
    utilisation: float
    links: Mat
    combination: str
    working: Working


def check_beams(actions: Actions, regions: list[Region], zones: list[SteelZone]) -> Iterator[BeamShear]:
    """Links have two legs. Each takes half the shear, and all of the torsion's shear flow (EC2 6.3.2)."""
    slab, settings = actions.slab, actions.settings
    supports = shapely.union_all([s.shape.buffer(s.width / 2 + 3 * tolerance_of(slab.plan)) for s in slab.bearers])
    abscissae, weights = np.polynomial.legendre.leggauss(_ACROSS)
    for region in reversed(regions):
        if (beam := region.beam) is None:
            continue
        along, height = heading(beam.direction), region.thickness
        depth, across = height - slab.cover - 2 * settings.bar, abscissae * beam.width / 2
        centres, is_sheared, clear = _stations(actions, beam, supports, depth)
        count = len(centres)
        points = centres[:, None] + across[:, None] * left_of(along)
        forces, zone = actions.forces_at(points.reshape(-1, 2))
        own = np.array([z.beam is beam for z in slab.zones] + [False])[zone] & shapely.intersects_xy(
            slab.plan, points.reshape(-1, 2)
        )
        weight = own.reshape(-1, _ACROSS) * weights * beam.width / 2
        forces = forces.reshape(count, _ACROSS, -1, 8)
        (tx, ty), flow = along, forces[..., SHEAR] @ along
        moment = np.einsum("cp,cps->cs", weight, forces[..., MOMENT] @ [tx * tx, ty * ty, 2 * tx * ty])
        twist = forces[..., MOMENT] @ twisting(along) - flow * across[:, None]
        torsion = np.abs(np.einsum("cp,cps->cs", weight, twist)) * clear[:, None]
        shear = _shears(actions, beam, centres, is_sheared & (weight.sum(axis=1) > beam.width / 2), clear)

        width = max(float(weight.sum(axis=1).max()), beam.width / 4)
        wall = width * height / (2 * (width + height))
        enclosed = (width - wall) * (height - wall)
        stress = shear / (width * depth) + torsion / (2 * enclosed * wall)
        leg = actions.code.link_ratio(float(shear.max()) / (width * depth), slab.concrete, slab.steel) * width / 2
        leg += float(torsion.max()) / (2 * enclosed * slab.steel.fy)
        for_bending = max((z.total for z in zones if z.layer.region is region and z.layer.is_links), default=0.0)
        widest = actions.code.link_spacing(float(shear.max()) / (width * depth), depth, slab.concrete)
        links = settings.stock.choice(max(settings.bar, 0.016), widest).covering(max(leg, for_bending))
        station, state = np.unravel_index(stress.argmax(), stress.shape)
        working = Working()
        working.add("V", "across the beam", shear[station, state], "kN")
        working.add("T", "", torsion[station, state], "kNm")
        for symbol, meaning, size in (
            ("b", "", width),
            ("h", "", height),
            ("d", "", depth),
            ("t", "b·h / (2·(b + h))", wall),
        ):
            working.add(symbol, meaning, size, "mm")
        acting = working.add("v", "V/(b·d) + T / (2·(b − t)·(h − t)·t)", float(stress.max()), "MPa")
        used = acting / working.add(
            "vmax", "of the struts, with any links", actions.code.maximum_beam_shear(slab.concrete), "MPa"
        )
        working.add("utilisation", "v / vmax", used)
        (x, y), name = centres[station], actions.combinations[state].name
        sagging, hogging, most, torque = map(
            float, (max(moment.max(), 0), max(-moment.min(), 0), shear.max(), torsion.max())
        )
        yield BeamShear(region, (float(x), float(y)), sagging, hogging, most, torque, used, links, name, working)


def _stations(actions: Actions, beam: Beam, supports: BaseGeometry, depth: float) -> tuple[Floats, Floats, Floats]:
    """Points along the axis; whether shear is checked at each; and whether it is d or more from a support."""
    axis, along = shapely.LineString([beam.start, beam.end]), heading(beam.direction)
    count = math.ceil(4 * axis.length / (depth + actions.slab.cover))
    plan = axis.buffer(beam.width / 2, cap_style="flat")
    held = [
        (shapely.get_coordinates(piece) - beam.start) @ along
        for piece in parts(supports.intersection(axis.buffer(beam.width / 4, cap_style="flat")), 2)
    ]
    faces = np.array([end for piece in held for end in (piece.min() - 1e-4, piece.max() + 1e-4)])
    stations = np.concatenate(
        [(np.arange(count) + 0.5) / count * axis.length, faces, faces + np.resize([-depth, depth], len(faces))]
    )
    stations = np.sort(stations[(stations > 0) & (stations < axis.length)])
    gaps = np.min(
        [np.full(len(stations), np.inf), *(np.maximum(p.min() - stations, stations - p.max()) for p in held)], axis=0
    )
    centres = beam.start + np.outer(stations, along)
    # A beam that this one carries is a concentrated load too.
    others = [
        z.shape
        for z in actions.slab.beams
        if z.beam is not beam and z.shape.distance(plan) < 0.01 and not z.shape.intersects(supports.intersection(plan))
    ]
    beside, ends = plan.buffer(actions.faces.depth), supports.buffer(depth).difference(supports)
    loaded = [*_concentrated(actions, beside, along, depth), *(other.intersection(beside) for other in others)]
    near = shapely.GeometryCollection([each.intersection(ends) for each in loaded])
    is_loaded = shapely.dwithin(near, shapely.points(centres), depth + beam.width / 2)
    return centres, (gaps >= depth) | ((gaps > 0) & is_loaded), gaps >= depth


def _concentrated(actions: Actions, beside: BaseGeometry, along: Floats, depth: float) -> Iterator[BaseGeometry]:
    for load in actions.slab.loads:
        if (narrow := actions.faces.narrow.get(id(load))) is None:
            continue
        for piece in parts(narrow.intersection(beside), dimension(narrow)):
            if load.profile or np.ptp(shapely.get_coordinates(piece) @ along) < _SPREAD * depth:
                yield piece


def _shears(actions: Actions, beam: Beam, centres: Floats, wanted: Floats, clear: Floats) -> Floats:
    """(stations, states). Near a support the slab beside the beam has no check, so the beam takes its shear."""
    aside = left_of(heading(beam.direction))
    found, half = np.zeros((len(centres), len(actions.states))), beam.width / 2 + actions.faces.depth * ~clear
    ends = centres[:, None] + half[:, None, None] * np.outer([-1, 1], aside)
    found[wanted] = np.abs(actions.resultants.across(ends[wanted])[..., SHEARING])
    return found
