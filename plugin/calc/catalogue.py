"""The methods of `slabline calc`, and what their inputs mean."""

from collections.abc import Callable
from dataclasses import dataclass, field

from slabline.solver.classical import arching, fans, nets, punching, rectangles, rings, sections, triangles, voided
from slabline.solver.classical.calculation import HandCalculation
from slabline.solver.classical.navier import navier
from slabline.solver.classical.pavement import pavement
from slabline.solver.classical.two_loads import two_loads

# The unit of a bare number, and the meaning.
Input = tuple[str, str]

_USUAL: dict[str, Input] = {
    "lx": ("m", "side along x"),
    "ly": ("m", "side along y"),
    "span": ("m", "span"),
    "radius": ("m", "radius"),
    "base": ("m", "base, along x from the origin"),
    "height": ("m", "height above the base"),
    "apex": ("m", "the apex's x; midway if not given"),
    "thickness": ("mm", "thickness"),
    "depth": ("mm", "effective depth"),
    "deflection": ("mm", "central deflection"),
    "m": ("kNm/m", "sagging plastic moment"),
    "mx": ("kNm/m", "sagging plastic moment of the bars along x"),
    "my": ("kNm/m", "sagging plastic moment of the bars along y"),
    "m_top": ("kNm/m", "hogging plastic moment, m′"),
    "m_edge": ("kNm/m", "plastic moment of a clamped edge, m′; 0 for a simple support"),
    "m_left": ("kNm/m", "hogging moment at the left support, x = 0"),
    "m_right": ("kNm/m", "hogging moment at the right support"),
    "m_front": ("kNm/m", "hogging moment at the support y = 0"),
    "m_back": ("kNm/m", "hogging moment at the support y = ly"),
    "area": ("mm2/m", "bottom steel"),
    "area_top": ("mm2/m", "top steel at the supports"),
    "area_x": ("mm2/m", "all continuous steel along x"),
    "area_y": ("mm2/m", "all continuous steel along y"),
    "fy": ("MPa", "yield strength"),
    "fc": ("MPa", "stress of the concrete's block, such as 0.85 of the cylinder strength"),
    "fcu": ("MPa", "cube strength"),
    "modulus": ("MPa", "the concrete's modulus"),
    "nu": ("", "Poisson's ratio"),
    "pressure": ("kPa", "uniform pressure"),
    "stiffness": ("kN/m2", "each support's stiffness in plane; rigid if not given"),
    "punch": ("mm", "the punch's diameter"),
}
_EFFECTIVE: dict[str, Input] = {"fc": ("MPa", "effective strength; Morley takes 0.6 of the cube strength")}
_VOIDED: dict[str, Input] = {
    "c": ("m", "spacing of each pair of axles"),
    "d": ("m", "from midspan to the nearest axle"),
    "width_top": ("m", "the failing strip's width at the top"),
    "width_bottom": ("m", "its width at the bottom"),
    "weight": ("kPa", "self-weight"),
    "fc": ("MPa", "effective strength; Clark takes 0.13 of the cylinder strength"),
    "crack": ("mm", "length of concrete on one shear line"),
    "angle": ("deg", "from the vertical to that line"),
    "stirrups": ("kN/m", "yield force of the stirrups that cross it"),
    "void": ("mm", "the voids' diameter, D"),
    "offset": ("mm", "from a void's centre line to the shear failure in the flanges, ȳ"),
    "flanges": ("kN/m", "yield force of the transverse steel, both flanges together"),
    "zeta": ("", "the flanges' membrane enhancement, ζ"),
}


@dataclass(frozen=True)
class Method:
    function: Callable[..., HandCalculation]
    summary: str
    own_inputs: dict[str, Input] = field(default_factory=dict)

    def input(self, name: str) -> Input:
        return self.own_inputs.get(name) or _USUAL[name]


GROUPS: dict[str, dict[str, Method]] = {
    "Elastic plates and sections": {
        "navier": Method(navier, "Deflection and moments of a simply supported rectangle"),
        "section": Method(sections.section, "Plastic moment of a section", {"fc": ("MPa", "cylinder strength")}),
        "span-depth": Method(
            sections.span_depth,
            "The greatest span over depth, by BS 8110",
            {
                "moment": ("kNm/m", "ultimate moment at midspan"),
                "basic": ("", "7, 20 or 26: cantilever, simple, continuous"),
            },
        ),
        "inclined-line": Method(
            sections.inclined_line,
            "Moments on a yield line that is skew to the bars",
            {"angle": ("deg", "from x to the line's normal")},
        ),
    },
    "Yield lines": {
        "one-way": Method(rectangles.one_way, "A strip, simply supported or continuous"),
        "rectangle": Method(rectangles.rectangle, "Four edges, orthotropic, each simply supported or continuous"),
        "three-edges": Method(
            rectangles.three_edges,
            "Three simple supports and a free edge, by both patterns",
            {"lx": ("m", "side along x, which is the free edge")},
        ),
        "corner-supports": Method(rectangles.corner_supports, "A rectangle on four corner pins"),
        "edges-and-column": Method(rectangles.edges_and_column, "Two adjacent simple supports and a corner pin"),
        "corner-levers": Method(rectangles.corner_levers, "A simply supported square with little top steel"),
        "triangle": Method(triangles.triangle, "A triangle under pressure"),
        "triangle-point-load": Method(
            triangles.triangle_point_load,
            "A triangle under a point load",
            {
                "edges": ("", "how all three are supported"),
                "x": ("m", "the load's x; the centroid's if not given"),
                "y": ("m", "the load's y; the centroid's if not given"),
            },
        ),
        "circle": Method(fans.circle, "A circle under pressure"),
        "central-column": Method(fans.central_column, "A clamped circle on a central pin"),
        "fan": Method(fans.fan, "A point load, with or without pressure", {"radius": ("m", "the fan's radius")}),
        "free-edge-load": Method(fans.free_edge_load, "A point load on a long free edge"),
        "raft": Method(
            fans.raft,
            "A circular raft under a wall round its rim",
            {"m": ("kNm/m", "plastic moment of the top steel"), "soil": ("", "how its pressure is spread")},
        ),
        "two-loads": Method(
            two_loads,
            "Two point loads on a simply supported circle, exactly",
            {"offset": ("m", "of each load from the centre"), "ratio": ("", "the lighter load over the heavier")},
        ),
        "affinity": Method(
            sections.affinity,
            "The isotropic twin of an orthotropic slab",
            {
                "force": ("kN", "a point load"),
                "line": ("kN/m", "a line load"),
                "angle": ("deg", "from x to that line, ψ"),
            },
        ),
    },
    "Membrane action": {
        "tensile-net": Method(
            nets.tensile_net,
            "The steel as a net in held edges, with any steel curve",
            {
                "fy": ("MPa", "yield strength, if there is no curve"),
                "curve": ("MPa", "points of strain:stress, such as 0.002:400,0.05:460"),
                "governs": ("", "where the steel is least"),
            },
        ),
        "park": Method(nets.park, "A fully plastic membrane in held edges"),
        "kemp": Method(rings.kemp, "A simply supported square that is free in plane"),
        "wood": Method(rings.wood, "A simply supported circle that is free in plane"),
        "arching-rigid": Method(
            arching.arching_rigid,
            "A clamped and held strip or rectangle, rigid-plastic",
            {"length": ("m", "a rectangle's longer side; a strip if not given")},
        ),
        "arching-elastic": Method(arching.arching_elastic, "A clamped and held strip that is elastic in plane"),
        "three-branch-strip": Method(
            arching.three_branch_strip,
            "A clamped and held strip that bends, arches and hangs",
            {"area": ("mm2/m", "continuous steel at each face")},
        ),
    },
    "Punching, voids and pavements": {
        "punching": Method(
            punching.punching,
            "Plastic punching of a slab",
            _EFFECTIVE
            | {
                "ft": ("MPa", "effective tensile strength; Braestrup takes fc/400"),
                "support": ("mm", "the diameter of a ring support, if there is one"),
            },
        ),
        "punching-sphere": Method(
            punching.punching_sphere,
            "Plastic punching of a spherical shell",
            _EFFECTIVE | {"radius": ("m", "inner radius")},
        ),
        "voided-slab": Method(voided.voided_slab, "Shear and bending of a voided bridge slab", _VOIDED),
        "voided-distortion": Method(voided.voided_distortion, "The same slab once its cells distort", _VOIDED),
        "pavement": Method(
            pavement,
            "A wheel load on a ground slab",
            {"a": ("m", "the load's radius"), "b": ("m", "the radius at which the subgrade's pressure ends")},
        ),
    },
}
METHODS = {name: method for group in GROUPS.values() for name, method in group.items()}
