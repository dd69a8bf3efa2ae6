"""Design moments for orthogonal bars (Wood 1968; Armer 1968)."""

import math

import numpy as np

from slabline.solver.arrays import Floats


def rotated(tensor: Floats, angle: float) -> Floats:
    """(xx, yy, xy) in axes turned anticlockwise by the angle."""
    c, s = math.cos(angle), math.sin(angle)
    return tensor @ np.array([[c * c, s * s, -c * s], [s * s, c * c, c * s], [2 * c * s, -2 * c * s, c * c - s * s]])


def wood_armer(tensor: Floats) -> Floats:
    """The least capacities along x and y that cover the positive part of (xx, yy, xy) in every direction.

    Give it sagging moments for the bottom face, their negative for the top, or membrane forces.
    """
    xx, yy, xy = np.moveaxis(tensor, -1, 0)
    twist = np.abs(xy)
    without_x, without_y = xx < -twist, yy < -twist
    along_x = np.where(without_y, xx + xy**2 / np.where(without_y, -yy, 1.0), xx + twist)
    along_y = np.where(without_x, yy + xy**2 / np.where(without_x, -xx, 1.0), yy + twist)
    return np.maximum(np.stack([along_x * ~without_x, along_y * ~without_y], axis=-1), 0.0)
