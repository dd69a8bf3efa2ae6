"""Strips of 10 by 4 m under 10 kPa, with hinges and joints. With no Poisson's ratio they are beams."""

from jobs import box, job, line, support

WIDTH = 4


def across(x, width=WIDTH):
    return line((x, 0), (x, width))


def hinge(on, **keys):
    return {"on": on, **keys}


def joint(on, **keys):
    return {"on": on, "type": "joint", **keys}


def strip(hinges, supports=(0, 5, 10), loads=None, run=("elastic",), nu=0.0, size=0.7, **tables):
    held = [support(across(each)) if isinstance(each, int | float) else each for each in supports]
    return job(box(0, 0, 10, WIDTH), held, loads or [{"pressure": 10}], run, 200, nu, size, hinge=hinges, **tables)
