"""Finds a folder for what is kept between runs, also where the installation is read-only and there is no home."""

import os
import stat
import sys
import tempfile
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

# Stands for the `__pycache__` of each of the solver's folders.
BESIDE_THE_SOURCE = Path(__file__).parent / "__pycache__"


def is_writable(folder: Path) -> bool:
    """By trying. On Windows `os.access` ignores permissions, and `tempfile` therefore tries nearly for ever."""
    probe = folder / f".probe-{uuid.uuid4().hex[:8]}"
    try:
        probe.mkdir()
    except OSError:
        return False
    with suppress(OSError):
        probe.rmdir()
    return True


def made_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
    return is_writable(folder)


def home() -> Path | None:
    with suppress(RuntimeError):
        return Path.home() if os.path.isdir(Path.home()) else None
    return None


def user_cache() -> Path | None:
    given = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    usual = {"win32": "AppData/Local", "darwin": "Library/Caches"}.get(sys.platform, ".cache")
    root = Path(given) if given else (own := home()) and own / usual
    return root / "slabline" if root and made_writable(root) and made_writable(root / "slabline") else None


def private_temporary() -> Path | None:
    """Code is loaded from it, so one that another user could have prepared will not do."""
    with suppress(OSError):
        # Windows gives each user a temporary folder of their own.
        owner = 0 if sys.platform == "win32" else os.getuid()
        folder = Path(tempfile.gettempdir()) / f"slabline-cache-{owner}"
        folder.mkdir(0o700, exist_ok=True)
        found = folder.lstat()
        is_private = sys.platform == "win32" or (found.st_uid == owner and not found.st_mode & 0o077)
        if stat.S_ISDIR(found.st_mode) and is_private and is_writable(folder):
            return folder
    return None


@cache
def code_folder() -> Path | None:
    """Where compiled code is kept. With None, every run compiles."""
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        with suppress(OSError):
            os.makedirs(given, exist_ok=True)
        if is_writable(Path(given)):
            return Path(given)
    return BESIDE_THE_SOURCE if made_writable(BESIDE_THE_SOURCE) else user_cache() or private_temporary()


def stand_in_for_home() -> None:
    """Without one that they can write to, ezdxf fails to load, and matplotlib lists the fonts anew at each start."""
    own = home()
    if (own and os.access(own, os.W_OK)) or not (folder := private_temporary()):
        return
    os.environ.setdefault("XDG_CACHE_HOME", str(folder))
    os.environ.setdefault("MPLCONFIGDIR", str(folder / "matplotlib"))
    if not own:
        os.environ.setdefault("XDG_CONFIG_HOME", str(folder))
