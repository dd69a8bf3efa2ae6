"""IS 456: load combinations."""

from collections.abc import Iterator, Sequence

from slabline.solver.codes.code import Rule, all_at, of_kind
from slabline.solver.model.cases import Case


def rules(cases: Sequence[Case]) -> Iterator[Rule]:
    """IS 456:2000, table 18, and 20.1 for overturning, for the `cases` that are not permanent.

    Snow counts as imposed load, and an accident as wind does.
    """
    live, wind = of_kind(cases, "imposed", "unknown", "snow"), of_kind(cases, "wind")
    yield Rule("strength", live, (1.5, 1.5), all_at(1.5, live))
    yield Rule("strength", (), (1.5, 1.5), {})
    yield Rule("equilibrium", live + wind, (1.2, 0.9), all_at(1.4, live + wind))
    yield Rule("characteristic", live, (1.0, 1.0), all_at(1.0, live))
    yield Rule("characteristic", (), (1.0, 1.0), {})
    unknown = of_kind(cases, "unknown")
    for leading in filter(None, [wind, *([case] for case in of_kind(cases, "accidental"))]):
        yield Rule("strength", leading, (1.5, 0.9), all_at(1.5, leading + unknown))
        yield Rule("strength", leading, (1.2, 1.2), all_at(1.2, leading + live))
        yield Rule("equilibrium", leading, (1.2, 0.9), all_at(1.5, leading))
    if wind:
        yield Rule("characteristic", wind, (1.0, 1.0), all_at(1.0, wind + unknown))
        yield Rule("characteristic", wind, (1.0, 1.0), all_at(0.8, wind + live) | all_at(1.0, unknown))
