"""What the set-up page shows of a draft."""

from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.cli.job_text import Draft, corners_of, roles_of
from slabline.converters.formats.drawing import Drawing
from slabline.converters.plans.guessing.choice import window_round
from slabline.converters.plans.guessing.slabs import Outline
from slabline.converters.plans.guessing.survey import Surveyed
from slabline.converters.plans.levels import Level
from slabline.converters.results.report.setup_page import Candidate, Floor, Question, Setup
from slabline.solver.model.shapes import parts

_MOST_CANDIDATES = 60


def setup_of(draft: Draft, job: dict[str, Any]) -> Setup:
    reading, metres = draft.reading, draft.reading.scaling.metres

    def drawn(shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda xy: xy / metres)

    voids = [drawn(void) for void in draft.voids]
    floors: dict[Any, Drawing] = reading.floors or {None: reading.floor}
    reasons = {name: guess.reason for name, guess in reading.guesses.items() if guess.reason}
    return Setup(
        title=draft.path.name,
        job_name=f"{draft.path.stem}.toml",
        job=job,
        floors=[_floor(draft, level, floor, voids) for level, floor in floors.items()],
        roles={name: roles for name in reading.layers if (roles := roles_of(name, reading))},
        reasons=dict.fromkeys(reading.choice.layers, reading.choice.reason) | reasons,
        questions=[Question(doubt.topic, str(doubt)) for doubt in draft.doubts],
        shown=None if draft.plan is None else drawn(draft.plan),
        voids_on=list(range(len(voids))),
    )


def _floor(draft: Draft, level: Level | None, floor: Drawing, voids: list[BaseGeometry]) -> Floor:
    reading, metre = draft.reading, 1 / draft.reading.scaling.metres
    key = None if level is None else level.name or level.height * metre
    title = draft.path.name if level is None else level.name or f"{level.key:g} m"
    if floor is not reading.floor:
        names = [] if reading.choice.is_framed else [name for name in reading.choice.layers if name in floor.layers]
        edges = [Surveyed(name, floor.in_role.get((name, "outline"), floor.layers[name])) for name in names]
        slabs = parts(shapely.union_all([shape for each in edges for shape in each.closed]), 2)
        return Floor(
            key, title, floor.layers, [Candidate(names, shapely.Polygon(s.exterior), None) for s in slabs], [], []
        )
    members = [name for role in ("beam", "wall", "column") for name in draft.layers(role)]

    def candidate(outline: Outline) -> Candidate:
        window = None if floor.is_storey else window_round(outline, reading.layers, metre, members)
        return Candidate(outline.layers, outline.shape, None if window is None else corners_of(window))

    # Framed ones come last, and are few.
    outlines = sorted(reading.choice.candidates, key=lambda each: not each.is_framed)[:_MOST_CANDIDATES]
    return Floor(key, title, floor.layers, list(map(candidate, outlines)), voids, list(reading.columns))
