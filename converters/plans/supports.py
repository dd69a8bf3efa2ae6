"""What lies on the slab of the shapes that stand for supports. The rest is left out, with a warning."""

from collections.abc import Iterator

from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity
from slabline.solver.model.shapes import parts, polygons_of


def supported_points(points: list[BaseGeometry], places: Places, label: str) -> list[BaseGeometry]:
    fitted = [places.fit_point(point) for point in points]
    for point, on_slab in zip(points, fitted, strict=True):
        if on_slab is None:
            _warn_off_the_slab(point, places, label)
    return [point for point in fitted if point is not None]


def supported_lines(curves: list[BaseGeometry], places: Places, label: str) -> BaseGeometry:
    on_slab, off = places.fit_lines(curves)
    warn_of_lost_lines(off, places, label)
    return on_slab


def supported_areas(
    footprints: list[BaseGeometry], places: Places, label: str
) -> Iterator[tuple[BaseGeometry, BaseGeometry]]:
    """Each footprint, with the part of it that the slab covers."""
    for footprint in footprints:
        covered = polygons_of(footprint.intersection(places.plan))
        if covered.area > 1e-3 * footprint.area:
            yield footprint, covered
        else:
            _warn_off_the_slab(footprint, places, label)


def warn_of_lost_lines(off: BaseGeometry, places: Places, label: str) -> None:
    if not off.is_empty:
        places.dropped += parts(off, 1)
        template = "{}: {:.2f} of support, from {}, is off the slab and was ignored."
        places.notes.warnings.append(
            Doubt("supports", template, label, Quantity(off.length, "m"), Position(parts(off, 1)[0]))
        )


def _warn_off_the_slab(shape: BaseGeometry, places: Places, label: str) -> None:
    places.dropped.append(shape)
    template = "{}: the support at {} is off the slab, and was ignored."
    places.notes.warnings.append(Doubt("supports", template, label, Position(shape.representative_point())))
