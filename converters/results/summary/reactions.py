"""Reactions as they stand in summary.json."""

from collections.abc import Iterable

from slabline.converters.results.summary import types
from slabline.solver.plate.reactions import Reaction


def reaction_rows(reactions: Iterable[Reaction]) -> list[types.ReactionRow]:
    return [
        {
            "support": reaction.support.name,
            "type": reaction.support.kind,
            "x_m": reaction.support.shape.centroid.x,
            "y_m": reaction.support.shape.centroid.y,
            "up_kN": reaction.up,
            "moment_x_kNm": reaction.moment_x,
            "moment_y_kNm": reaction.moment_y,
            "along_x_kN": reaction.along_x,
            "along_y_kN": reaction.along_y,
            "thrust_kN": reaction.thrust,
        }
        for reaction in reactions
    ]
