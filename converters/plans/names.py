"""The role that a layer's name suggests, in the languages and exporters that most plans come from."""

import fnmatch
import re
import tomllib
import unicodedata
from functools import cache
from importlib import resources
from itertools import pairwise

NOTHING = "nothing"
_WITHOUT_A_BASE_LETTER = str.maketrans("ıłđøيك", "ildoیک")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold().translate(_WITHOUT_A_BASE_LETTER))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    table = tomllib.loads(resources.files("slabline.templates").joinpath("layer_names.toml").read_text("utf-8"))
    return {
        role: re.compile("|".join(fnmatch.translate(w if w.isascii() else f"*{_plain(w)}*") for w in words))
        for role, words in table.items()
    }


def _matching(name: str) -> list[str]:
    """Every list that has one of its words, in order."""
    # The layers of an attached drawing start with its name.
    own = re.split(r"\||\$\d+\$", name)[-1]
    words = re.findall(r"[^\W\d_]+", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own)))
    with_pairs = words + [" ".join(pair) for pair in pairwise(words)]
    lists = _patterns().items()
    return [role for role, pattern in lists if any(map(pattern.match, with_pairs if role == "idle" else words))]


@cache
def subject_of(name: str) -> str | None:
    """What a layer or a text is about, be it only writing. `NOTHING` where that is no structure."""
    found = [role for role in _matching(name) if role not in ("writing", "idle")]
    return found[0].removesuffix("_else") if found else None


def is_idle(name: str) -> bool:
    """Whether it says that its columns or walls stand on the slab, or bear nothing."""
    return "idle" in _matching(name) and subject_of(name) in (None, "column", "wall")


@cache
def role_by_name(name: str) -> str | None:
    """`NOTHING` where it says that the layer is no structure of this floor."""
    return NOTHING if "writing" in _matching(name) or is_idle(name) else subject_of(name)
