"""Writes a job for a user's drawing, a picture of what was understood, and a page on which to correct it."""

import tomllib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.cli.job_text import Draft, job_text, roles_of
from slabline.cli.setup import setup_of
from slabline.converters.formats.drawing import Drawing
from slabline.converters.formats.readers import read_drawing
from slabline.converters.plans.audit import possible_voids
from slabline.converters.plans.guessing.doubts import doubts_about
from slabline.converters.plans.guessing.reading import read_by_guessing
from slabline.converters.plans.places import Places, check_unread
from slabline.converters.results.report.setup_page import setup_html
from slabline.converters.results.report.sketch import sketch_png
from slabline.converters.wording.notes import Doubt, Notes
from slabline.job.bare import standard_tables
from slabline.job.members import bearers_of, members_of
from slabline.job.model import model_of
from slabline.job.plan import plan_from
from slabline.job.reader import Source, validated
from slabline.job.schema import BeamTable, Job
from slabline.job.values import DRAWN
from slabline.solver.errors import InputError, within

# In turn, from all that the drawing can say to nothing.
_BEAM_SIZES: tuple[dict[str, Any], ...] = (
    {"width": DRAWN, "depth": DRAWN},
    {"width": DRAWN, "depth": DRAWN, "default_depth": 600},
    {"width": 300, "depth": 600},
    {"width": 300, "depth": DRAWN, "default_depth": 600},
)
_TOPICS = {
    "[geometry] units": "units",
    "[geometry] open": "openings",
    "[geometry]": "slab",
    "[[sup": "supports",
    "[[beam": "beams",
}
_MOST_QUESTIONS = 3


def job_for(path: Path, folder: Path) -> dict[Path, bytes]:
    """The files to write, the job first."""
    drawing = read_drawing(path)
    reading = read_by_guessing(drawing)
    if not any(layer.shapes for layer in reading.floor.layers.values()) and drawing.surfaces is None:
        with within(str(path)):
            check_unread(drawing.layers)
            raise InputError("its model space holds no points, lines or areas. Draw the plan there, not on a layout.")
    places = Places(reading.floor, Notes())
    draft = Draft(path, folder, reading, places, standard_tables(places)[0], doubts=list(reading.doubts))
    draft = replace(draft, beams=dict.fromkeys(draft.layers("beam"), _BEAM_SIZES[0]))
    draft = (
        _tried(draft, reading.floor if drawing.storeys else drawing)
        if reading.choice.layers or drawing.surfaces
        else draft
    )
    text = job_text(draft)
    return {
        folder / f"{path.stem}.toml": text.encode(errors="replace"),
        folder / f"{path.stem}-understood.png": _picture(draft),
        folder / f"{path.stem}-setup.html": setup_html(setup_of(draft, tomllib.loads(text))).encode(errors="replace"),
    }


def _job(draft: Draft) -> Job:
    return validated(tomllib.loads(job_text(replace(draft, doubts=[]))), "the job")


def _tried(draft: Draft, drawing: Drawing) -> Draft:
    """The draft is read as a run would read it. Whatever that refuses or doubts becomes a question."""
    try:
        places, job = Places(drawing, Notes()), _job(draft)
        draft = replace(draft, plan=plan_from(job, places)[0])
        bearers = bearers_of(job.support, places.trial())
        draft = _with_voids(draft, bearers.columns + bearers.walls, places)
        draft = _with_beam_sizes(draft, bearers.columns, places)
        model = model_of(Source(_job(draft)), drawing, to_analyse=False)
    except (InputError, shapely.GEOSException) as error:
        text = str(error).removeprefix("the job: ")
        topic = next((topic for start, topic in _TOPICS.items() if text.startswith(start)), "other")
        doubts = [Doubt(topic, "As it stands, the job is refused. {}", text)]
        if draft.reading.choice.reason and all(doubt.topic != "slab" for doubt in draft.doubts + doubts):
            doubts.append(Doubt("slab", "The slab is a guess, and could not be audited. Is it as shown?"))
        return replace(draft, doubts=draft.doubts + doubts)
    doubts = [note for note in model.notes.warnings if isinstance(note, Doubt)]
    doubts += doubts_about(model.slab, model.unused, draft.reading)
    few = [d for i, d in enumerate(doubts) if sum(other.topic == d.topic for other in doubts[:i]) < _MOST_QUESTIONS]
    return replace(draft, plan=model.places.floor, doubts=draft.doubts + few)


def _with_voids(draft: Draft, supports: list[BaseGeometry], places: Places) -> Draft:
    """A crossed bay of a framing plan is a void. Other crosses may mean a sunken slab, or a stack of something."""
    assert draft.plan is not None
    bays = [bay for name, bay in places.crossed_bays if name not in draft.layers("openings")]
    boxes = possible_voids(draft.plan.difference(shapely.union_all(bays)), supports, places)
    template = "{} boxes on the slab are crossed out, on {}. Are they voids?"
    asked = [Doubt("openings", template, len(boxes), ", ".join(dict.fromkeys(name for name, _ in boxes)))] * bool(boxes)
    return replace(draft, voids=bays + [hull for _, hull in boxes], doubts=draft.doubts + asked)


def _with_beam_sizes(draft: Draft, columns: list[BaseGeometry], places: Places) -> Draft:
    beams = {}
    for name in draft.beams:
        for beams[name] in _BEAM_SIZES:
            with suppress(InputError):
                members_of(BeamTable.model_validate({"on": name} | beams[name]), columns, 0.0, places.trial())
                break
    unlabelled = [name for name in beams if beams[name] is _BEAM_SIZES[1]]
    unsized = [name for name in beams if beams[name]["width"] != DRAWN]
    asked = {
        "Some or all of the beams on {} have no label. How deep are they?": unlabelled,
        "The drawing does not give the size of the beams on {}. How wide and how deep are they?": unsized,
    }
    doubts = [Doubt("beams", template, ", ".join(names)) for template, names in asked.items() if names]
    return replace(draft, beams=beams, doubts=draft.doubts + doubts)


def _picture(draft: Draft) -> bytes:
    reading, scaling = draft.reading, draft.reading.scaling
    outcome = "the outline needs correcting" if draft.plan is None else f"{draft.plan.area:.4g} m²"
    roles = {name: own[-1] for name in reading.layers if (own := roles_of(name, reading))}
    title = f"{draft.path.name}, read in {scaling.unit}{f' × {scaling.scale:g}' * (scaling.scale != 1)}: {outcome}"
    return sketch_png(title, reading.floor.layers, scaling.metres, roles, draft.plan)
