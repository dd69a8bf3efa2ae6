"""Writes solid_floor.json: a floor of 2 × 2 bays on downstand beams, in CalculiX's 20-node bricks. Units are kN and m.

Usage: python benchmarks/solid_floor.py (needs `ccx`). It imports nothing from Slabline.

A quarter is modelled. The origin is the centre of a corner column, and z rises from the slab's mid-plane.
"""

import json
import subprocess
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

BAY_X, BAY_Y, SLAB, WIDTH, DEPTH, STOREY = 6.0, 5.0, 0.18, 0.3, 0.6, 3.0
MODULUS, POISSON, PRESSURE = 30e6, 0.2, 10.0
RECORD = Path(__file__).with_suffix(".json")
BEARINGS = ("pins", "columns")

DEFLECTIONS = {
    "panel": (BAY_X / 2, BAY_Y / 2),
    "inner beam, long": (BAY_X / 2, BAY_Y),
    "inner beam, short": (BAY_X, BAY_Y / 2),
    "edge beam, long": (BAY_X / 2, 0.0),
    "edge beam, short": (0.0, BAY_Y / 2),
}
# Sections of the long beams, over their own width: the station x, and the beam's axis y.
_NEAR_COLUMN = BAY_X - 0.55
SECTIONS = {
    "inner beam, span": (BAY_X / 2, BAY_Y),
    "edge beam, span": (BAY_X / 2, 0.0),
    "inner beam, near the column": (_NEAR_COLUMN, BAY_Y),
    "edge beam, near the column": (_NEAR_COLUMN, 0.0),
}
COLUMNS = {"corner": (0.0, 0.0), "long side": (BAY_X, 0.0), "short side": (0.0, BAY_Y), "centre": (BAY_X, BAY_Y)}

_SOFFIT = SLAB / 2 - DEPTH
_RING, _SIDES = [(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 0), (2, 1), (1, 2), (0, 1)]
_BRICK = [(*xy, z) for level, z in ((_RING, 0), (_RING, 2), (_SIDES, 0), (_SIDES, 2), (_RING, 1)) for xy in level]
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def _along(bay, fineness):
    """The sides of the bricks. An odd `fineness` leaves the middle of a brick at every section."""
    face = WIDTH / 2
    near = face + np.array([0, 0.1, 0.3, 0.5])
    sides = np.concatenate([[-face, 0], near, np.linspace(near[-1], bay - near[-1], 10)[1:-1], bay - near[::-1], [bay]])
    return np.interp(np.arange(fineness * (len(sides) - 1) + 1) / fineness, np.arange(len(sides)), sides)


class Solid:
    """Nodes and bricks go by their indices in a grid. That of the nodes has a line through each brick's middle too."""

    def __init__(self, bearing, fineness):
        below = _SOFFIT - STOREY * np.array([1, 0.7, 0.4, 0.2, 0.1, 0.04] if bearing == "columns" else [])
        web, slab = np.linspace(_SOFFIT, -SLAB / 2, 3 + fineness), np.linspace(-SLAB / 2, SLAB / 2, 3)
        self.sides = _along(BAY_X, fineness), _along(BAY_Y, fineness), np.concatenate([below, web, slab[1:]])
        self.grid = [np.interp(np.arange(2 * len(s) - 1) / 2, np.arange(len(s)), s) for s in self.sides]
        self.bricks, self.nodes = {}, {}
        for cell in product(*(range(len(each) - 1) for each in self.sides)):
            x, y, z = self.centre(cell)
            beams = sum(min(at, bay - at) < WIDTH / 2 for at, bay in ((x, BAY_X), (y, BAY_Y)))
            if beams >= (0 if z > -SLAB / 2 else 1 if z > _SOFFIT else 2):
                self.bricks[cell] = [self.node(2 * np.array(cell) + corner) for corner in _BRICK]

    def node(self, index):
        return self.nodes.setdefault(tuple(map(int, index)), len(self.nodes) + 1)

    def place(self, index):
        return np.array([axis[i] for axis, i in zip(self.grid, index, strict=True)])

    def centre(self, cell):
        return self.place(2 * np.array(cell) + 1)

    def size(self, cell):
        return np.array([axis[i + 1] - axis[i] for axis, i in zip(self.sides, cell, strict=True)])

    def foot(self, x, y):
        """The nodes under a column, each with its share of a uniform pressure."""
        shares = {}
        for cell, nodes in self.bricks.items():
            if cell[2] == 0 and np.abs(self.centre(cell)[:2] - (x, y)).max() < WIDTH / 2:
                for node, share in zip(nodes[:4] + nodes[8:12], [-1 / 12] * 4 + [1 / 3] * 4, strict=True):
                    shares[node] = shares.get(node, 0.0) + share * self.size(cell)[:2].prod()
        return {node: share / sum(shares.values()) for node, share in shares.items()}

    def deflection(self, moves, x, y):
        """At the slab's mid-plane. Each place lies on a node, or at the middle of a brick's face."""
        i, j, k = (int(np.abs(axis - at).argmin()) for axis, at in zip(self.grid, (x, y, 0.0), strict=True))
        if (i, j, k) in self.nodes:
            return -moves[self.nodes[i, j, k]][2]
        shares = zip(_RING + _SIDES, [-1 / 4] * 4 + [1 / 2] * 4, strict=True)
        return -sum(share * moves[self.nodes[i - 1 + a, j - 1 + b, k]][2] for (a, b), share in shares)

    def section(self, stresses, x, y):
        """The pull, and the sagging moment about the slab's mid-plane."""
        found = np.zeros(2)
        for number, cell in enumerate(self.bricks, 1):
            centre, size = self.centre(cell), self.size(cell)
            if abs(centre[0] - x) < 1e-9 and abs(centre[1] - y) < WIDTH / 2:
                pulls = stresses[number - 1, :, :, 1] @ _WEIGHTS * _WEIGHTS * size[1] * size[2] / 4
                found += pulls.sum(), -pulls @ (centre[2] + size[2] / 2 * _POINTS)
        return found * (2 if y == BAY_Y else 1)


def _deck(solid, bearing):
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{n}, " + ", ".join(f"{v:.10f}" for v in solid.place(index)) for index, n in solid.nodes.items()]
    anchors = range(len(solid.nodes) + 1, len(solid.nodes) + 1 + len(COLUMNS))
    lines += [f"{anchor}, 0, 0, 0" for anchor in anchors] + ["*ELEMENT, TYPE=C3D20, ELSET=EALL"]
    for number, nodes in enumerate(solid.bricks.values(), 1):
        lines += [", ".join(map(str, [number, *nodes[:15]])) + ",", ", ".join(map(str, nodes[15:]))]
    held = [(n, a + 1) for index, n in solid.nodes.items() for a in (0, 1) if index[a] == len(solid.grid[a]) - 1]
    for anchor, place in zip(anchors, COLUMNS.values(), strict=True):
        foot = solid.foot(*place)
        if bearing == "columns":
            held += [(node, axis) for node in foot for axis in (1, 2, 3)]
        else:
            # Only the mean settlement is held, so the pin presses evenly and takes no moment.
            terms = sorted(foot.items(), key=lambda term: -term[1])
            lines += ["*EQUATION", str(len(foot) + 1), *(f"{n}, 3, {s:.12f}" for n, s in terms), f"{anchor}, 3, -1"]
        held.append((anchor, 3))
    lines += ["*BOUNDARY", *(f"{node}, {axis}, {axis}" for node, axis in sorted(set(held)))]
    lines += ["*MATERIAL, NAME=C", "*ELASTIC", f"{MODULUS}, {POISSON}", "*SOLID SECTION, ELSET=EALL, MATERIAL=C"]
    top = len(solid.sides[2]) - 2
    lines += ["*STEP", "*STATIC", "*DLOAD"]
    lines += [f"{number}, P2, {PRESSURE}" for number, cell in enumerate(solid.bricks, 1) if cell[2] == top]
    return "\n".join([*lines, "*NODE PRINT, NSET=NALL", "U, RF", "*EL PRINT, ELSET=EALL", "S", "*END STEP", ""])


def _tables(printed):
    tables = {}
    for words in map(str.split, printed.splitlines()):
        if words and not words[0].isdigit():
            rows = tables[words[0]] = []
        elif words:
            rows.append(list(map(float, words)))
    return tables


def solve(bearing, fineness=3):
    """Deflections in mm, moments in kNm, and forces in kN."""
    solid = Solid(bearing, fineness)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "floor.inp").write_text(_deck(solid, bearing), "ascii")
        subprocess.run(["ccx", "floor"], cwd=folder, check=True, capture_output=True)
        tables = _tables(Path(folder, "floor.dat").read_text("ascii"))
    moves, forces = ({int(row[0]): row[1:] for row in tables[name]} for name in ("displacements", "forces"))
    stresses = np.array(tables["stresses"])[:, 2].reshape(-1, 3, 3, 3)
    sections = {name: solid.section(stresses, *place) for name, place in SECTIONS.items()}
    reactions = {}
    for name, (x, y) in COLUMNS.items():
        up = sum(forces[node][2] for node in solid.foot(x, y))
        reactions[name] = up * (2 if x else 1) * (2 if y else 1)
    found = {
        "deflection": {name: 1000 * solid.deflection(moves, *place) for name, place in DEFLECTIONS.items()},
        "moment": {name: moment for name, (_, moment) in sections.items()},
        "pull": {name: pull for name, (pull, _) in sections.items()},
        "reaction": reactions,
    }
    return {kind: {name: float(f"{value:.5g}") for name, value in values.items()} for kind, values in found.items()}


if __name__ == "__main__":
    RECORD.write_text(json.dumps({bearing: solve(bearing) for bearing in BEARINGS}, indent=1) + "\n", "utf-8")
