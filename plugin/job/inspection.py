"""Says what was read, merged and ignored, without analysing."""

from typing import Any

from slabline.converters.results.summary.geometry import geometry_summary
from slabline.job.model import build_model
from slabline.job.reader import JobLike, read_job
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import dimension


def inspect(job: JobLike) -> dict[str, Any]:
    """What `slabline inspect --json` prints. Raises InputError for bad input."""
    source = read_job(job)
    try:
        model = build_model(source, to_analyse=False)
    except InputError as error:
        if not source.is_drawing:
            raise
        # A faulty load or beam should not hide what else was read.
        model = build_model(source, to_analyse=False, with_values=False)
        model.notes.warnings.append(f"It cannot be run as it is: {str(error).splitlines()[0]}")
    places, notes = model.places, model.notes
    return {
        "geometry": geometry_summary(model.slab, model.unit),
        "layers": [
            {
                "name": name,
                "roles": places.roles.get(name, []),
                "read": dict(layer.read),
                "ignored": dict(layer.ignored),
            }
            for name, layer in sorted(places.layers.items())
        ],
        "supports": [
            {"name": s.name, "type": s.kind, "shape": ("point", "line", "area")[dimension(s.shape)]}
            | {"x_m": s.shape.centroid.x, "y_m": s.shape.centroid.y}
            for s in model.slab.supports
        ],
        "hinges": [
            {"name": hinge.name, "type": "joint" if hinge.is_joint else "hinge", "length_m": hinge.shape.length}
            for hinge in model.slab.hinges
        ],
        "notes": [str(note) for note in notes.read],
        "assumptions": [str(note) for note in notes.assumed],
        "warnings": [str(note) for note in notes.warnings],
    }
