"""Trades a sliver of a mechanism's sharpness for fewer lines, so that it can be checked by hand."""

from slabline.solver.collapse.upper.geometry_optimisation import optimise_geometry, resettled
from slabline.solver.collapse.upper.pattern import YieldLinePattern

# Nodes nearer than these shares of the span are merged, the boldest first.
_MERGES = (0.12, 0.06, 0.03)
# A pattern with more lines stands for curved surfaces, and merging nodes only costs time.
_MOST_LINES = 80
# With more nodes, steps are slow. A pattern is then given up unless a few bring it within this share of the limit.
_FEW_NODES, _FIRST_STEPS, _WITHIN_REACH = 60, 4, 0.01


def tidied(pattern: YieldLinePattern, greatest_factor: float) -> YieldLinePattern:
    """A simpler pattern whose load factor is within the limit, or the same one."""
    for merge in _MERGES if 1 < len(pattern.inner_pairs) <= _MOST_LINES else ():
        simpler = resettled(pattern, merge)
        if simpler is None or len(simpler.nodes) >= len(pattern.nodes):
            continue
        if len(simpler.nodes) > _FEW_NODES:
            simpler = optimise_geometry(simpler, _FIRST_STEPS)
            if simpler.factor > greatest_factor + _WITHIN_REACH * abs(greatest_factor):
                continue
        simpler = optimise_geometry(simpler)
        if simpler.factor <= greatest_factor and len(simpler.inner_pairs) < len(pattern.inner_pairs):
            return simpler
    return pattern
