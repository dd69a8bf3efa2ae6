"""IS 456:2000, by limit states. Its fck is the cube strength."""

from dataclasses import dataclass

from slabline.solver.codes.code import Clauses, Code
from slabline.solver.codes.is456 import beams, detailing, flexure, loads, materials, punching, serviceability, shear


@dataclass(frozen=True)
class Is456(Code):
    """The code's shear strengths have their factor built in, so they keep it for measured concrete too."""

    name = "IS 456"
    clauses = Clauses(
        *("IS 456 38.1", "IS 456 40", "IS 456 31.6", "IS 456 31.3.3", "IS 456 23.2", "IS 456 35.3.2, annex F"),
        *("IS 456 20.1, table 18", "IS 456 34.1", "IS 456 26.2.1", "IS 456 26.3.2, 26.5.2"),
    )

    default_grades = ("M30", "Fe500")
    concrete_range = "M15 to M80"
    concrete_grade = staticmethod(materials.concrete_grade)
    steel_grade = staticmethod(materials.steel_grade)
    concrete = staticmethod(materials.design_concrete)
    steel = staticmethod(materials.design_steel)

    rules = staticmethod(loads.rules)

    block = staticmethod(flexure.stress_block)
    minimum_steel = staticmethod(flexure.minimum_steel)

    shear_strength = staticmethod(shear.shear_strength)
    near_support_share = staticmethod(shear.near_support_share)
    maximum_slab_shear = staticmethod(shear.maximum_slab_shear)

    deep_span = 2.5  # 29.1
    outstands = staticmethod(beams.outstands)
    beam_minimum = staticmethod(beams.minimum_steel)
    web_steel = staticmethod(beams.web_steel)
    link_strength = staticmethod(beams.hanger_strength)
    side_steel = staticmethod(beams.side_steel)

    control_distance, round_corners = 0.5, False  # 31.6.1
    opening_reach = staticmethod(punching.opening_reach)
    punching_strength = staticmethod(punching.punching_strength)
    maximum_punching_resistance = staticmethod(punching.maximum_punching_resistance)
    punching_steel = staticmethod(punching.punching_steel)

    crack_limit = 0.0003  # 35.3.2
    span_over_deflection = 250  # 23.2 (a)
    after_partitions = 350, 0.02  # 23.2 (b)
    slenderness = staticmethod(serviceability.slenderness)
    crack_width = staticmethod(serviceability.crack_width)

    widest_spacing = staticmethod(detailing.widest_spacing)
    anchorage = staticmethod(detailing.anchorage)
    lap = staticmethod(detailing.lap)
