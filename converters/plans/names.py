"""The role that a layer's name suggests, in the languages and exporters that most plans come from."""

import fnmatch
import re
import tomllib
import unicodedata
from functools import cache
from importlib import resources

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


@cache
def role_by_name(name: str) -> str | None:
    """`NOTHING` where it says that the layer is no structure."""
    # The layers of an attached drawing start with its name.
    own = re.split(r"\||\$\d+\$", name)[-1]
    words = re.findall(r"[^\W\d_]+", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own)))
    role = next((role for role, pattern in _patterns().items() if any(map(pattern.match, words))), None)
    return role and role.removesuffix("_else")
