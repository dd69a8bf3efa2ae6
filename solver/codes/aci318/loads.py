"""ACI 318: load combinations."""

from collections.abc import Iterator, Sequence

from slabline.solver.codes.code import Rule, all_at, of_kind
from slabline.solver.model.cases import Case


def strength_rules(cases: Sequence[Case]) -> Iterator[Rule]:
    """ACI 318-19, table 5.3.1, for the `cases` that are not permanent. Accidents follow ASCE 7, 2.5.2."""
    live, snow, wind, unknown = _by_kind(cases)
    beside = all_at(1.0, live) | all_at(1.2, unknown)
    strength = [
        (live, (1.2, 1.2), all_at(1.6, live) | all_at(0.5, snow)),
        (snow, (1.2, 1.2), all_at(1.6, snow) | beside),
        (snow, (1.2, 1.2), all_at(1.6, snow) | all_at(0.5, wind) | all_at(1.2, unknown)),
        (wind, (1.2, 1.2), all_at(1.0, wind) | beside | all_at(0.5, snow)),
        (wind, (1.2, 0.9), all_at(1.0, wind)),
    ]
    for accident in of_kind(cases, "accidental"):
        others = all_at(0.5, live) | all_at(1.2, unknown) | all_at(0.2, snow)
        strength.append(([accident], (1.2, 0.9), {accident.name: 1.0} | others))
    for index, (leading, permanent, variable) in enumerate(strength):
        if leading or not index:
            yield Rule("strength", leading, permanent, variable)
            yield Rule("equilibrium", leading, (1.2, 0.9), variable)
    yield Rule("strength", (), (1.4, 1.4), all_at(1.4, unknown))


def service_rules(cases: Sequence[Case]) -> Iterator[Rule]:
    """ASCE 7-16, 2.4.1, for the `cases` that are not permanent. ACI 318 has no combinations for service."""
    live, snow, wind, unknown = _by_kind(cases)
    together = all_at(0.75, live + snow) | all_at(0.45, wind) | all_at(1.0, unknown)
    for leading, variable in ((live, all_at(1.0, live)), (snow, all_at(1.0, snow)), (wind, all_at(0.6, wind))):
        if leading:
            yield Rule("characteristic", leading, (1.0, 1.0), all_at(1.0, unknown) | variable)
    if sum(map(bool, (live, snow, wind))) > 1:
        yield Rule("characteristic", live + snow + wind, (1.0, 1.0), together)
    yield Rule("characteristic", (), (1.0, 1.0), {})


def rules(cases: Sequence[Case]) -> Iterator[Rule]:
    """ACI 318-19, 5.3.1, then service: every rule for the `cases`, with wind given at strength level."""
    yield from strength_rules(cases)
    yield from service_rules(cases)


def _by_kind(cases: Sequence[Case]) -> list[list[Case]]:
    """A case of unknown kind counts as live load, and is listed apart too, as it may be dead load."""
    return [of_kind(cases, *kinds) for kinds in (("imposed", "unknown"), ("snow",), ("wind",), ("unknown",))]
