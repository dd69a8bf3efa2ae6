"""The beams as they stand in summary.json."""

import numpy as np

from slabline.converters.results.beams.status import status_of
from slabline.converters.results.summary import types
from slabline.solver.design.beams.pieces import BeamPiece, pieces_of
from slabline.solver.design.design import Design
from slabline.solver.fields import MM


def beam_rows(design: Design) -> list[types.BeamRow]:
    return [_row(piece) for piece in pieces_of(design.actions.slab, design.beams)]


def _row(piece: BeamPiece) -> types.BeamRow:
    beam, hangers = piece.beam, piece.links(hangers=True)
    (bottom, top), side, links = beam.faces, beam.side, piece.links() or hangers
    return {
        "name": piece.zone.name,
        "sagging_kNm": piece.sagging,
        "hogging_kNm": piece.hogging,
        "shear_kN": piece.shear,
        "torsion_kNm": piece.torsion,
        "utilisation": piece.struts,
        "links": links.label if links else "",
        "part_of": beam.line.name,
        "width_mm": MM * beam.line.width,
        "depth_mm": MM * beam.line.depth,
        "flange_width_mm": MM * piece.flange_width,
        "bottom_bars": f"{piece.bars(0)} x {bottom.size.name}",
        "top_bars": f"{piece.bars(1)} x {top.size.name}",
        "side_bars": f"{2 * len(side.levels)} x {side.size.name}" if side else "",
        "bottom_mm2": MM**2 * piece.bars(0) * bottom.size.area,
        "top_mm2": MM**2 * piece.bars(1) * top.size.area,
        "legs": beam.links.legs,
        "leg_spacing_mm": MM * float(np.diff(np.sort(beam.leg_offsets())).max()),
        "hangers": hangers.label if hangers else "",
        "status": status_of(beam),
    }
