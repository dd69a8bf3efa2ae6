"""Springs that push the slab up, and let go when it lifts."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats


@dataclass(frozen=True, eq=False)
class Contact:
    """`reading` gives the deflection at each spring from all unknowns."""

    reading: sparse.csr_array
    stiffness: Floats

    @classmethod
    def joined(cls, parts: list["Contact"], size: int) -> "Contact":
        readings = [sparse.csr_array((0, size)), *(part.reading for part in parts)]
        return cls(sparse.vstack(readings, format="csr"), np.concatenate([[], *(part.stiffness for part in parts)]))

    def __bool__(self) -> bool:
        return bool(len(self.stiffness))

    @property
    def as_springs(self) -> sparse.csr_array:
        """The stiffness with every spring in touch."""
        return self.reading.T @ sparse.diags_array(self.stiffness) @ self.reading

    def touching(self, unknowns: Floats) -> Floats:
        return self.reading @ unknowns >= 0

    def resistance(self, unknowns: Floats) -> Floats:
        return self.reading.T @ (self.stiffness * np.maximum(self.reading @ unknowns, 0.0))
