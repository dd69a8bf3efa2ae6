"""The plots of a run, worked out once for every writer."""

from dataclasses import dataclass, field

import numpy as np

from slabline.converters.results.contours import HOGGING, SAGGING, Band, Colour, Contourer
from slabline.converters.results.known import Known
from slabline.converters.results.slab_values import SlabValues
from slabline.converters.wording.fields import source_text
from slabline.converters.wording.sentence import Quantity, Sentence
from slabline.converters.wording.units import Units
from slabline.solver.arrays import Floats, heading
from slabline.solver.fields import Field
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import FACES

_STROKES = 900
# Thinner cracks, in mm, cannot be seen.
_VISIBLE_CRACK = 0.05


@dataclass(frozen=True, eq=False)
class Strokes:
    label: str
    colour: Colour
    ends: Floats


@dataclass(frozen=True, eq=False)
class Plot:
    name: str
    heading: str
    source: str
    bands: list[Band]
    strokes: list[Strokes] = field(default_factory=list)


def plots_of(slab: SlabValues, fields: dict[str, Field], units: Units, known: Known) -> list[Plot]:
    mesh = slab.mesh

    def contourer(own: Mesh) -> Contourer:
        return known.once(("contourer", len(own.nodes)), Contourer, own)

    def plot_of(f: Field) -> Plot:
        title = f.title if f.unit == "1" else f"{f.title}, {units.name(f.unit)}"
        own, values, in_slab = slab.of(f)
        bands = contourer(own).bands(values * units.scale(f.unit), in_slab)
        return Plot(f.name, title, source_text(f).shown(units), bands, _cracks(mesh, fields, f.name))

    plots = [known.once((f.name, f.source, f.values.tobytes()), plot_of, f) for f in fields.values() if f.drawn]
    if mean := fields.get("n_mean"):
        source = source_text(mean).shown(units)
        own, values, _ = slab.of(mean)
        tension, compression = contourer(own).membrane_zones(values)
        plots.append(Plot("tension_zone", "Where nx + ny is tensile", source, [tension]))
        plots.append(Plot("compression_ring", "Where nx + ny is compressive", source, [compression]))
        plots.append(
            Plot("n_principal", "Principal membrane forces", source, [], _principal_forces(mesh, fields, units))
        )
    return plots


def _evenly_spread(mesh: Mesh) -> tuple[np.ndarray, float]:
    """About one node in each square of a grid, and the squares' size."""
    spacing = float(np.sqrt(mesh.areas.sum() / _STROKES))
    inner = np.unique(mesh.elements[:, 4:])
    square, offset = np.divmod((mesh.nodes[inner] - mesh.nodes.min(axis=0)) / spacing, 1.0)
    central_first = np.argsort(np.abs(offset - 0.5).sum(axis=1))
    return inner[central_first[np.unique(square[central_first], axis=0, return_index=True)[1]]], spacing


def _strokes(points: Floats, degrees: Floats, length: Floats) -> Floats:
    half = heading(np.radians(degrees)) * length[:, None] / 2
    return np.stack([points - half, points + half], axis=1)[length > 0]


def _cracks(mesh: Mesh, fields: dict[str, Field], name: str) -> list[Strokes]:
    if name not in [f"crack_width_{face}" for face in FACES]:
        return []
    nodes, spacing = _evenly_spread(mesh)
    width, angle = fields[name].values[nodes], fields[name.replace("width", "angle")].values[nodes]
    seen = width > max(_VISIBLE_CRACK, 0.05 * width.max())
    return [Strokes("crack direction", (90, 90, 90), _strokes(mesh.nodes[nodes], angle, 0.8 * spacing * seen))]


def _principal_forces(mesh: Mesh, fields: dict[str, Field], units: Units) -> list[Strokes]:
    nodes, spacing = _evenly_spread(mesh)
    force = np.concatenate([fields[name].values[nodes] for name in ("n1", "n2")])
    angle = np.concatenate([fields["n1_angle"].values[nodes] + turn for turn in (0, 90)])
    large = float(np.quantile(np.abs(force), 0.95))
    if large < 1e-9:
        return []
    length = 1.3 * spacing * np.minimum(np.abs(force) / large, 1.0) * (np.abs(force) > 0.05 * large)
    return [
        Strokes(
            Sentence("{}, longest from {:.3g}", label, Quantity(large, "kN/m")).shown(units),
            colour,
            _strokes(np.tile(mesh.nodes[nodes], (2, 1)), angle, length * chosen),
        )
        for label, colour, chosen in (("tension", SAGGING, force > 0), ("compression", HOGGING, force < 0))
    ]
