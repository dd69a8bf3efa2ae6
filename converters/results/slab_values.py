"""Tells a field's values in the slab from those in its beams, which are many times as great."""

from functools import cached_property
from typing import NamedTuple

from slabline.solver.arrays import Flags, Floats
from slabline.solver.fields import Field, clear_of_beams
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import Slab


class Nodal(NamedTuple):
    mesh: Mesh
    values: Floats
    # The nodes that set the scale of colours; None is all of them.
    in_slab: Flags | None


class SlabValues:
    def __init__(self, slab: Slab, mesh: Mesh) -> None:
        self._slab, self.mesh = slab, mesh

    def of(self, field: Field) -> Nodal:
        """Where it can, with a value for each side of a beam's face, so that the beam's do not spill into the slab."""
        if not (self._slab.beams and field.gathers_in_beams):
            return Nodal(self.mesh, field.values, None)
        if field.sided is None:
            return Nodal(self.mesh, field.values, self._clear[0])
        return Nodal(self._parted, field.sided, self._clear[1])

    def range_of(self, field: Field) -> list[float] | None:
        """The least and the greatest in the slab, where beams would swamp them."""
        _, values, in_slab = self.of(field)
        if in_slab is None:
            return None
        least, most = float(values[in_slab].min()), float(values[in_slab].max())
        return [least, most] if most - least > 1e-6 else None

    @cached_property
    def _parted(self) -> Mesh:
        return self.mesh.parted(self._slab.zone_at(self.mesh.centres))

    @cached_property
    def _clear(self) -> tuple[Flags, Flags]:
        return clear_of_beams(self._slab, self.mesh), clear_of_beams(self._slab, self._parted)
