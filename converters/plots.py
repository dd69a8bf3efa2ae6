"""The contour plots of a run, worked out once for every writer."""

from dataclasses import dataclass

from slabline.converters.contours import Band, Contourer
from slabline.solver.fields import Field
from slabline.solver.model.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Plot:
    name: str
    heading: str
    source: str
    bands: list[Band]


def contour_plots(mesh: Mesh, fields: dict[str, Field]) -> list[Plot]:
    contourer = Contourer(mesh)
    plots = [
        Plot(f.name, f.title if f.unit == "1" else f"{f.title}, {f.unit}", f.source, contourer.bands(f.values))
        for f in fields.values()
        if f.drawn
    ]
    if mean := fields.get("n_mean"):
        tension, compression = contourer.membrane_zones(mean.values)
        plots.append(Plot("tension_zone", "Where nx + ny is tensile", mean.source, [tension]))
        plots.append(Plot("compression_ring", "Where nx + ny is compressive", mean.source, [compression]))
    return plots
