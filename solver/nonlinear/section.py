"""Sections at every Gauss point, with the history that only a converged step may change."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from slabline.solver.arrays import Floats, dyad, heading
from slabline.solver.model.mesh import gauss
from slabline.solver.model.slab import Slab
from slabline.solver.model.steel import SteelMap
from slabline.solver.nonlinear import layers
from slabline.solver.plate.state import principal

LOBATTO_POINTS = 9
CRUSHING_STRAIN = 0.0035
_NO_TANGENT = np.empty((0, 0, 6, 6))


@dataclass(frozen=True, eq=False)
class Damage:
    """Element means. Faces run bottom, top."""

    tensile_strain: Floats  # (elements, faces): the larger principal strain at the surface
    compressive_strain: Floats  # (elements, faces): the smaller, positive in compression
    steel_strain: Floats  # (elements, faces): in the most stretched layer
    cracked: bool
    yielded: bool
    crushing_strain: float

    @property
    def crushed(self) -> bool:
        return bool(self.compressive_strain.max() > self.crushing_strain)


class Section(Protocol):
    def respond(self, strain: Floats) -> tuple[Floats, Floats]:
        """Section forces, and energy per unit area."""

    def tangent(self, strain: Floats, least_slope: float) -> Floats: ...

    def damage(self, strain: Floats) -> Damage | None: ...

    def commit(self, strain: Floats) -> None: ...


@dataclass(frozen=True, eq=False)
class ElasticSection:
    stiffness: Floats

    def respond(self, strain: Floats) -> tuple[Floats, Floats]:
        force = np.einsum("epij,epj->epi", self.stiffness, strain[..., :6])
        return force, 0.5 * np.einsum("epi,epi->ep", force, strain[..., :6])

    def tangent(self, strain: Floats, least_slope: float) -> Floats:
        return self.stiffness

    def damage(self, strain: Floats) -> None:
        return None

    def commit(self, strain: Floats) -> None:
        return None


def lobatto(count: int) -> tuple[Floats, Floats]:
    """Levels from -1/2 to 1/2, both surfaces included, and weights that add up to 1."""
    legendre = np.polynomial.legendre.Legendre.basis(count - 1)
    points = np.concatenate([[-1.0], np.real(legendre.deriv().roots()), [1.0]])
    return points / 2, 1 / (count * (count - 1) * legendre(points) ** 2)


def compression_softening(tensile_strain: Floats, peak_strain: float) -> Floats:
    """The share of its strength that concrete keeps when cracked across (Vecchio and Collins 1986)."""
    return 1 / np.maximum(1, 0.8 + 0.34 * tensile_strain / peak_strain)


class LayeredSection:
    """`cells` says which cell of the steel map each element lies in."""

    def __init__(
        self, slab: Slab, bars: SteelMap, cells: np.ndarray, tension_stiffening: float, brittle: bool = False
    ) -> None:
        concrete, steel = slab.concrete, slab.steel
        cracking, peak = concrete.ft / concrete.modulus, 2 * concrete.fc / concrete.modulus
        residual = 0.0 if brittle else layers.STRESS_AT_CRUSHING
        self.concrete = layers.ConcreteLaw(
            *map(float, (concrete.modulus, concrete.poisson, concrete.ft, cracking, tension_stiffening * cracking)),
            *map(float, (concrete.fc, peak, max(CRUSHING_STRAIN, 1.25 * peak), residual)),
        )
        plastic_modulus = steel.hardening / (1 - steel.hardening / steel.modulus)
        self.steel = layers.SteelLaw(float(steel.modulus), float(steel.fy), float(plastic_modulus))
        self.thickness = bars.thickness[cells]
        self.levels, self.level_weights = lobatto(LOBATTO_POINTS)
        self.bar_axes = dyad(heading(np.array([layer.direction for layer in bars.layers])))
        self.bar_area = np.zeros((len(cells), len(bars.layers)))
        self.bar_level = np.zeros_like(self.bar_area)
        self.is_bottom = np.array([layer.face == "bottom" for layer in bars.layers], bool)
        for k, layer in enumerate(bars.layers):
            self.bar_area[:, k] = layer.area[cells]
            self.bar_level[:, k] = (layer.depth[cells] - self.thickness / 2) * (1 if self.is_bottom[k] else -1)
        self.plastic = np.zeros((len(cells), 9, len(bars.layers)))
        self.softening = np.ones((len(cells), 9, LOBATTO_POINTS))

    def respond(self, strain: Floats) -> tuple[Floats, Floats]:
        return self._evaluate(strain, 0.0, _NO_TANGENT)

    def tangent(self, strain: Floats, least_slope: float) -> Floats:
        tangent = np.empty((*strain.shape[:2], 6, 6))
        self._evaluate(strain, least_slope, tangent)
        return tangent

    def damage(self, strain: Floats) -> Damage:
        major, minor = self._principal_strains(strain, self.levels[[-1, 0]])
        along, mean = self._bar_strains(strain), gauss(3)[1] / 4
        stretch = [(mean @ along)[:, face].max(axis=1, initial=0.0) for face in (self.is_bottom, ~self.is_bottom)]
        return Damage(
            mean @ major,
            -(mean @ minor),
            np.stack(stretch, axis=1),
            cracked=bool(major.max() > self.concrete.cracking_strain),
            yielded=bool(self.plastic.any() or np.abs(along).max(initial=0.0) > self.steel.fy / self.steel.modulus),
            crushing_strain=self.concrete.crushing_strain,
        )

    def commit(self, strain: Floats) -> None:
        both = self.steel.modulus + self.steel.plastic_modulus
        relative = self.steel.modulus * self._bar_strains(strain) - both * self.plastic
        self.plastic += np.sign(relative) * np.maximum(np.abs(relative) - self.steel.fy, 0) / both
        # Softening has no potential, so each step uses the last step's value. It stops growing once the bars
        # yield: further strain then opens the cracks that exist, and forms no new ones.
        major, _ = self._principal_strains(strain, self.levels)
        softening = np.minimum(self.softening, compression_softening(major, self.concrete.peak_strain))
        self.softening = np.where(self.plastic.any(axis=2, keepdims=True), self.softening, softening)

    def _bar_strains(self, strain: Floats) -> Floats:
        along = strain[..., :3] @ self.bar_axes.T + self.bar_level[:, None] * (strain[..., 3:6] @ self.bar_axes.T)
        return along * (self.bar_area[:, None] > 0)

    def _principal_strains(self, strain: Floats, levels: Floats) -> tuple[Floats, Floats]:
        z = self.thickness[:, None, None, None] * levels[:, None]
        return principal((strain[:, :, None, :3] + z * strain[:, :, None, 3:6]) * [1, 1, 0.5])[:2]

    def _evaluate(self, strain: Floats, least_slope: float, tangent: Floats) -> tuple[Floats, Floats]:
        force, energy = np.empty((*strain.shape[:2], 6)), np.empty(strain.shape[:2])
        layers.respond(
            *(strain, self.thickness, self.levels, self.level_weights, self.softening, self.concrete),
            *(self.bar_axes, self.bar_area, self.bar_level, self.plastic, self.steel),
            *(least_slope, force, energy, tangent),
        )
        return force, energy
