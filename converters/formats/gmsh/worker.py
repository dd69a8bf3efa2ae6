"""Everything that calls gmsh. It runs as a script, and exchanges plain lists and arrays with `process`."""

import math
from typing import Any

import numpy as np

_NODES_OF_TYPE = {15: 1, 1: 2, 8: 3, 2: 3, 9: 6, 3: 4, 16: 8, 10: 9}


def read(gmsh: Any, name: str, curve_step: float | None = None) -> dict[str, Any]:
    """The nodes, and each entity's cells and groups. With `curve_step`, a script's curves are sampled instead."""
    if name.endswith((".step", ".brep")):
        gmsh.model.occ.importShapes(name, highestDimOnly=False)
        gmsh.model.occ.synchronize()
    else:
        gmsh.open(name)
    model = gmsh.model
    groups = [
        {"name": model.getPhysicalName(dim, tag), "tag": tag, "dim": dim}
        | {"entities": [abs(int(e)) for e in model.getEntitiesForPhysicalGroup(dim, tag)]}
        for dim, tag in model.getPhysicalGroups()
    ]
    volumes = {
        tag: [abs(face) for _, face in model.getBoundary([(3, tag)], combined=False)] for _, tag in model.getEntities(3)
    }
    answer: dict[str, Any] = {"groups": groups, "volumes": volumes}
    if curve_step is None:
        nodes, index = _nodes(gmsh)
        cells = {(dim, tag): _cells(gmsh, index, dim, tag) for dim, tag in model.getEntities() if dim < 3}
        return answer | {"nodes": nodes, "cells": cells}
    return answer | {
        "points": {tag: np.array(model.getValue(0, tag, [])) for _, tag in model.getEntities(0)},
        "curves": {tag: _sample(model, tag, curve_step) for _, tag in model.getEntities(1)},
        "surfaces": {
            tag: [abs(curve) for _, curve in model.getBoundary([(2, tag)], combined=False)]
            for _, tag in model.getEntities(2)
        },
    }


def mesh(
    gmsh: Any,
    vertices: np.ndarray,
    curves: list[list[int]],
    divisions: list[int | None],
    faces: list[dict[str, Any]],
    size: float,
    refinements: list[tuple[np.ndarray, float]],
    growth: float,
    algorithm: int,
    recombine: bool,
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Second-order quadrilaterals. Indices count from 1; a negative curve runs backwards."""
    geo, field = gmsh.model.geo, gmsh.model.mesh.field
    for x, y in vertices:
        geo.addPoint(x, y, 0)
    for tag, (curve, count) in enumerate(zip(curves, divisions, strict=True), 1):
        geo.addLine(*curve, tag) if len(curve) == 2 else geo.addPolyline(curve, tag)
        if count:
            geo.mesh.setTransfiniteCurve(tag, count + 1)
    for tag, face in enumerate(faces, 1):
        geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in face["loops"]], tag)
    sources = [[geo.addPoint(x, y, 0) for x, y in points] for points, _ in refinements]
    geo.synchronize()
    for tag, face in enumerate(faces, 1):
        for dim, key in enumerate(("points", "curves")):
            if face[key]:
                gmsh.model.mesh.embed(dim, face[key], 2, tag)

    # Every cell is split at its mid-sides afterwards, which leaves no triangle; so mesh twice as coarse.
    limits = []
    for points, (_, fine) in zip(sources, refinements, strict=True):
        distance, limit = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", points)
        settings = {"InField": distance, "SizeMin": 2 * fine, "SizeMax": 2 * size, "DistMin": fine}
        for key, value in (settings | {"DistMax": fine + (size - fine) / growth}).items():
            field.setNumber(limit, key, value)
        limits.append(limit)
    if limits:
        least = field.add("Min")
        field.setNumbers(least, "FieldsList", limits)
        field.setAsBackgroundMesh(least)
    options = {"MeshSizeMax": 2 * size, "MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0}
    options |= {"Algorithm": algorithm, "RecombineAll": int(recombine), "Smoothing": 5, "LcIntegrationPrecision": 1e-4}
    for key, value in options.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.model.mesh.generate(2)
    gmsh.option.setNumber("Mesh.SubdivisionAlgorithm", 1)
    gmsh.model.mesh.refine()
    gmsh.model.mesh.setOrder(2)
    nodes, index = _nodes(gmsh)
    return nodes[:, :2], _cells(gmsh, index, 2, -1)


def _nodes(gmsh: Any) -> tuple[np.ndarray, Any]:
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    ordered = tags[order]
    return np.reshape(coordinates, (-1, 3))[order], lambda wanted: np.searchsorted(ordered, wanted)


def _cells(gmsh: Any, index: Any, dim: int, tag: int) -> list[np.ndarray]:
    blocks = []
    for kind, _, nodes in zip(*gmsh.model.mesh.getElements(dim, tag), strict=True):
        if kind not in _NODES_OF_TYPE:
            name = gmsh.model.mesh.getElementProperties(kind)[0]
            raise ValueError(f"it holds elements of type {name}, and only first and second order are read")
        blocks.append(index(nodes).reshape(-1, _NODES_OF_TYPE[kind]))
    return blocks


def _sample(model: Any, tag: int, step: float) -> np.ndarray:
    """Points along a curve, halving each stretch until it turns by less than `step`."""
    (start,), (end,) = model.getParametrizationBounds(1, tag)
    along = np.linspace(start, end, 2 if model.getType(1, tag) == "Line" else 9)
    for _ in range(14):
        points = np.reshape(model.getValue(1, tag, along), (-1, 3))
        steps = np.diff(points, axis=0)
        chords, bends = np.linalg.norm(steps, axis=1), np.linalg.norm(np.cross(steps[1:], steps[:-1]), axis=1)
        sharp = np.arctan2(bends, np.sum(steps[1:] * steps[:-1], axis=1)) > step
        # A true kink never smooths out, so stretches stop halving once they are tiny.
        halve = (np.append(sharp, False) | np.append(False, sharp)) & (chords > 1e-4 * chords.sum())
        if not halve.any():
            break
        along = np.sort(np.concatenate([along, ((along[:-1] + along[1:]) / 2)[halve]]))
    # Curves that share an end must share it to the last digit.
    for _, vertex in model.getBoundary([(1, tag)], combined=False, oriented=False):
        exact = np.array(model.getValue(0, vertex, []))
        for index in (0, -1):
            if math.dist(points[index], exact) < 1e-4 * chords.sum():
                points[index] = exact
    if math.dist(points[0], points[-1]) < 1e-9 * chords.sum():
        points[-1] = points[0]
    return points


def answer(task: str, arguments: dict[str, Any]) -> tuple[str, Any]:
    try:
        import gmsh
    except (OSError, ImportError) as error:
        return "missing", str(error)
    if task == "version":
        return "done", gmsh.__version__
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        return "done", (read if task == "read" else mesh)(gmsh, **arguments)
    except Exception as error:  # gmsh raises nothing narrower
        return "error", str(error)
