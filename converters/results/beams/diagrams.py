"""The envelopes of moment, shear and torsion along a beam."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slabline.converters.results.beams import picture as pens
from slabline.converters.results.beams.picture import LINE, TEXT, Pen, Picture
from slabline.converters.results.beams.stretch import Stretch
from slabline.solver.arrays import Floats, Ints

# A peak below this share of its diagram's greatest gets no figure.
_SLIGHT = 0.04
# Torsion below this share of the greatest moment is within the accuracy of the analysis.
_NO_TORSION = 0.005


class _Axis(NamedTuple):
    """The paper's mm for each kN or kNm, which is negative where positive values hang down."""

    rise: float
    unit: str


def diagrams(stretch: Stretch) -> Picture:
    """Every stretch of a beam has the same scales."""
    forces, units, picture = stretch.beam.forces, stretch.units, Picture()
    picture.hang(_moments(stretch), 0.0)
    picture.hang(_plain(stretch, pens.SHEAR, "Shear V", forces.shear, "kN", 22.0), 3.0)
    if (most := float(np.abs(forces.torsion).max())) > _NO_TORSION * np.abs(forces.moment).max():
        height = float(np.clip(80 * most / max(np.abs(forces.moment).max(), most), 6.0, 16.0))
        picture.hang(_plain(stretch, pens.TORSION, "Torsion T", forces.torsion, "kNm", height), 3.0)
    else:
        bound = np.ceil(10 * most * units.scale("kNm") + 1e-9) / 10
        picture.write(pens.TORSION, f"Torsion T: under {bound:g} {units.name('kNm')}", 0.0, picture.bounds[1] - 5.0)
    return picture


def _moments(stretch: Stretch) -> Picture:
    """On the side that is in tension."""
    beam, picture = stretch.beam, Picture()
    moment, demand, resistance = beam.forces.moment, beam.review.demand * [1, -1], beam.review.resistance * [1, -1]
    axis = _axis(np.concatenate([moment, demand, resistance], axis=1), -38.0, "kNm")
    _envelope(picture, stretch, pens.MOMENT, moment, axis)
    whose = "the listed steel" if beam.section.slab.reinforcement else "the bars"
    key = [(pens.RESISTANCE, f"resistance of {whose}")]
    own = np.column_stack([moment.max(axis=1).clip(min=0), moment.min(axis=1).clip(max=0)])
    is_raised = np.abs(demand - own).max() > 0.02 * np.abs(moment).max()
    key += [(pens.DEMAND, "M with what torsion, axial force or a short span adds")] * bool(is_raised)
    for face in (0, 1):
        for pen, values in [(pens.RESISTANCE, resistance), *[(pens.DEMAND, demand)] * bool(is_raised)]:
            for xy in _curves(stretch, axis.rise * values[:, face]):
                picture.line(pen, xy)
    peaks = [*_peaks(stretch, moment, 1, 1), *_peaks(stretch, moment, -1, 2)]
    for index, value in sorted(peaks, key=lambda peak: -abs(peak[1])):
        # Beyond the line of the resistance where that is close, so that the figure is not struck through.
        outer = (resistance[index, int(value < 0)], demand[index, int(value < 0)], value)
        near = [each for each in outer if -1e-9 <= (abs(each) - abs(value)) * -axis.rise < 1.5 * LINE]
        _figure(picture, stretch, pens.MOMENT, index, value, axis, max(near, key=abs))
    for index, value in peaks:
        _resistance_figure(picture, stretch, index, resistance[index, int(value < 0)], axis)
    _heading(picture, stretch, pens.MOMENT, "Moment M", axis.unit, key)
    return picture


def _plain(stretch: Stretch, pen: Pen, title: str, values: Floats, unit: str, height: float) -> Picture:
    picture, axis = Picture(), _axis(values, height, unit)
    _envelope(picture, stretch, pen, values, axis)
    peaks = [*_peaks(stretch, values, 1, 1), *_peaks(stretch, values, -1, 1)]
    for index, value in sorted(peaks, key=lambda peak: -abs(peak[1])):
        _figure(picture, stretch, pen, index, value, axis, value)
    _heading(picture, stretch, pen, title, unit, [])
    return picture


def _axis(values: Floats, height: float, unit: str) -> _Axis:
    return _Axis(height / max(float(values.max(initial=0.0) - values.min(initial=0.0)), 1e-6), unit)


def _curves(stretch: Stretch, heights: Floats) -> Iterator[Floats]:
    """Broken at each column that clamps the beam, within which there are no forces to show."""
    stations = stretch.beam.forces.stations
    clamps = [each for each in stretch.line.bearings if each.is_monolithic]
    breaks = [
        index
        for index, (before, after) in enumerate(pairwise(stations), 1)
        if any(before < each.start and each.end < after for each in clamps)
    ]
    for own, values in zip(np.split(stations, breaks), np.split(heights, breaks), strict=True):
        if stretch.shows(own[0], own[-1]):
            places = np.unique(own.clip(stretch.start, stretch.end))
            yield np.column_stack([stretch.xs(places), np.interp(places, own, values)])


def _envelope(picture: Picture, stretch: Stretch, pen: Pen, values: Floats, axis: _Axis) -> None:
    most, least = axis.rise * values.max(axis=1), axis.rise * values.min(axis=1)
    low, high = min(most.min(), least.min(), -1.0), max(most.max(), least.max(), 1.0)
    for bearing in stretch.line.bearings:
        if stretch.shows(bearing.start, bearing.end):
            left, right = stretch.across(bearing.start, bearing.end)
            left, right = min(left, (left + right) / 2 - 0.3), max(right, (left + right) / 2 + 0.3)
            picture.fill(pens.SUPPORTS, band := [(left, low), (right, low), (right, high), (left, high), (left, low)])
            picture.line(pens.SUPPORTS._replace(weight=0.09), band)
    for heights in (most, least):
        for xy in _curves(stretch, heights):
            closed = np.concatenate([xy[:1] * [1, 0], xy, xy[-1:] * [1, 0]])
            picture.fill(pen, closed)
            picture.line(pen, closed)
    picture.line(pens.NOTES, [(x, 0.0) for x in stretch.across(0.0, stretch.line.length)])


def _peaks(stretch: Stretch, values: Floats, sign: int, to_a_span: int) -> Iterator[tuple[int, float]]:
    """The station and the value of the greatest in each span, or in each half of it."""
    forces, envelope = stretch.beam.forces, (sign * values).max(axis=1)
    for span in np.unique(forces.span):
        own: Ints = np.flatnonzero(forces.span == span)
        for part in np.array_split(own, min(to_a_span, len(own))):
            index = int(part[envelope[part].argmax()])
            is_peak = envelope[index] >= envelope[max(index - 1, own[0]) : min(index + 1, own[-1]) + 1].max()
            # The two sides of a knife edge, or of a beam that crosses, have one moment.
            twins = np.flatnonzero(np.abs(forces.stations - forces.stations[index]) < 0.001)
            is_peak &= index == twins[envelope[twins].argmax()]
            is_shown = stretch.shows(forces.stations[index], forces.stations[index])
            if is_peak and is_shown and envelope[index] > _SLIGHT * np.abs(values).max():
                yield index, float(sign * envelope[index])


def _place(stretch: Stretch, index: int, height: float) -> tuple[float, float, float]:
    """Outside the curve. Near a span's end, a figure lies towards the span's middle."""
    forces = stretch.beam.forces
    station, span = float(forces.stations[index]), forces.flanges[forces.span[index]].span
    share = (station - span.start) / span.length
    align = 0.0 if share < 0.1 else 1.0 if share > 0.9 else 0.5
    return stretch.x(station) + 1.0 - 2 * align, height + 1.0 if height > 0 else height - 1.0 - TEXT, align


def _number(stretch: Stretch, value: float, unit: str) -> str:
    return f"{value * stretch.units.scale(unit):.1f}"


def _figure(picture: Picture, stretch: Stretch, pen: Pen, index: int, value: float, axis: _Axis, beyond: float) -> None:
    x, y, align = _place(stretch, index, axis.rise * beyond)
    picture.write_clear(pen, _number(stretch, value, axis.unit), x, y, np.sign(axis.rise * value) * LINE, align)
    picture.dots.append(pens.Dot(pen, stretch.x(stretch.beam.forces.stations[index]), axis.rise * value, 0.45))


def _resistance_figure(picture: Picture, stretch: Stretch, index: int, value: float, axis: _Axis) -> None:
    x, y, align = _place(stretch, index, axis.rise * value)
    step = LINE if axis.rise * value > 0 else -LINE
    picture.write_clear(pens.RESISTANCE, _number(stretch, value, axis.unit), x, y, step, align)


def _heading(picture: Picture, stretch: Stretch, pen: Pen, title: str, unit: str, key: list[tuple[Pen, str]]) -> None:
    y = picture.bounds[3] + 2.0
    picture.write(pen, f"{title}, {stretch.units.name(unit)}", 0.0, y)
    for own, text in key:
        x = picture.texts[-1].box[2] + 5.0
        picture.line(own, [(x, y + TEXT / 2), (x + 7.0, y + TEXT / 2)])
        picture.write(own, text, x + 8.5, y)
