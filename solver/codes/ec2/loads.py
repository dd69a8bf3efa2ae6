"""EN 1990: combinations of actions."""

from collections.abc import Iterator, Sequence

from slabline.solver.codes.code import Rule, of_kind
from slabline.solver.codes.ec2.national import NationalChoices
from slabline.solver.model.cases import Case

# Table A1.1: imposed loads by their category, snow up to 1,000 m outside the Nordic countries, and wind.
PSI_FACTORS = {
    **dict.fromkeys("ABG", (0.7, 0.5, 0.3)),
    **dict.fromkeys("CDF", (0.7, 0.7, 0.6)),
    **{"E": (1.0, 0.9, 0.8), "H": (0.0, 0.0, 0.0), "snow": (0.5, 0.2, 0.0), "wind": (0.6, 0.2, 0.0)},
}


def variable_actions(cases: Sequence[Case]) -> list[list[Case]]:
    """EN 1991-1-1:2002, 3.3.1: the `cases` as actions. Imposed loads are one, unless the job declares them apart."""
    together = [case for case in cases if case.is_movable and not case.is_declared]
    apart = [[case] for case in cases if case not in together and case.kind != "accidental"]
    return sorted(filter(None, [together, *apart]), key=lambda action: not action[0].is_movable)


def rules(national: NationalChoices, cases: Sequence[Case]) -> Iterator[Rule]:
    """EN 1990:2002, equations 6.10 with tables A1.2(B) and (A), 6.11b, and 6.14b to 6.16b.

    For the `cases` that are not permanent, with the `national` γG and γQ.
    """
    actions = variable_actions(cases)

    def values(leading: Sequence[Case], own: int | None, others: int, factor: float = 1.0) -> dict[str, float]:
        """Each case at one of its ψ, or with None at its whole value."""
        which = {case: own if case in leading else others for action in actions for case in action}
        return {case.name: factor * (1.0 if i is None else case.psi[i]) for case, i in which.items()}

    for action in actions:
        yield Rule("strength", action, (national.gamma_g, 1.0), values(action, None, 0, national.gamma_q))
        yield Rule("equilibrium", action, (1.1, 0.9), values(action, None, 0, national.gamma_q))
        yield Rule("characteristic", action, (1.0, 1.0), values(action, None, 0))
        yield Rule("frequent", action, (1.0, 1.0), values(action, 1, 2))
    yield Rule("strength", (), (national.gamma_g, 1.0), {})
    yield Rule("equilibrium", (), (1.1, 0.9), {})
    yield Rule("characteristic", (), (1.0, 1.0), {})
    yield Rule("quasi-permanent", (), (1.0, 1.0), values((), None, 2))
    for accident in of_kind(cases, "accidental"):
        for action in actions or [[]]:
            for state in ("strength", "equilibrium"):
                yield Rule(state, [accident], (1.0, 1.0), {accident.name: 1.0} | values(action, 1, 2))
