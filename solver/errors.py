"""The two ways in which a run can fail, and what their messages are made of."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(Exception):
    """The input is wrong. The message names the place and the cure."""


class Unsupported(InputError):
    """Under these loads the slab lifts off its supports, or tips over."""


class SolverError(Exception):
    """The input is sound, but a solver could not finish."""


class RefusedOption(Exception):
    """A library will not work as Slabline asks. It is no SolverError, so that no other method stands in unnoticed."""


def figure(value: float) -> str:
    """To three digits, or in full with no exponent."""
    return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"


def at(point: object) -> str:
    """A plan position as it stands in messages."""
    x, y = point.coords[0][:2] if hasattr(point, "coords") else point  # type: ignore[misc]
    return f"({round(x, 3) + 0.0:.3f}, {round(y, 3) + 0.0:.3f}) m"


@contextmanager
def within(place: str) -> Iterator[None]:
    """Says where an input error arose."""
    try:
        yield
    except InputError as error:
        text = str(error)
        raise InputError(f"{place}: {text}{'' if text[-1:] in '.?' or chr(10) in text else '.'}") from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    by_case = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), by_case, n=1)
    return f' Did you mean "{by_case[close[0]]}"?' if close else ""
