"""Makes a .geo script safe to open. A script is a program: it can run commands, and read and write files."""

import re
from pathlib import Path

from slabline.solver.errors import InputError

_MAX_INCLUDES = 100
_MAX_BYTES = 20e6
_TEXT_OR_COMMENT = re.compile(r"\"[^\"]*\"|'[^']*'|//[^\n]*|/\*.*?\*/", re.DOTALL)
_INCLUDE = re.compile(r"\b(?:Include|Merge)\s*\"([^\"]*)\"\s*;")
# What meshes, shows or saves the model changes nothing in its geometry.
_SKIPPED = re.compile(
    r"\b(Save|Print|Printf|Exit|Sleep|Draw|RefineMesh|RecombineMesh|OptimizeMesh|SetOrder|Mesh(?=\s+\d)"
    r"|(?:General|Solver|View|PostProcessing)(?=\s*[.\[]))\b[^;]*;"
)
_REFUSED = re.compile(
    r"\b(System|SystemCall|NonBlockingSystemCall|OnelabRun|Include|Merge|MergeWithBoundingBox|Plugin|ShapeFromFile"
    r"|ListFromFile|ExternalProcess|CommandLine|GetValue|GetStringValue|GetString|Save|Print|Printf|Solver|General)\b"
)
_FIELD = re.compile(r"\b(?:Background\s+Field|BoundaryLayer\s+Field|Field\s*\[)[^;]*;")


def safe_script(path: Path, notes: list[str]) -> str:
    """The script with its includes put in place and its side effects removed. Lines keep their numbers."""
    return _cleaned(path, notes, [])


def _cleaned(path: Path, notes: list[str], opened: list[Path]) -> str:
    opened.append(path)
    if len(opened) > _MAX_INCLUDES:
        raise InputError(f"{opened[0]} includes more than {_MAX_INCLUDES} files, or includes itself. Join them in one.")
    try:
        if not path.is_file() or path.stat().st_size > _MAX_BYTES:
            raise InputError(f"{opened[0]}: {path} is not a file, or is too large for a script. Check its name.")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{opened[0]}: cannot read {path} ({error.strerror}). Check its name.") from None
    is_utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
    source = raw.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").replace("\r\n", "\n")
    source = _TEXT_OR_COMMENT.sub(lambda m: m[0] if m[0][0] in "\"'" else _blank(m[0]), source)
    # Commands are looked for in a copy of the same length whose strings are empty.
    masked = _TEXT_OR_COMMENT.sub(lambda m: m[0][0] + _blank(m[0][1:-1]) + m[0][-1], source)

    def line_of(match: re.Match[str]) -> int:
        return source.count("\n", 0, match.start()) + 1

    edits: list[tuple[int, int, str]] = []
    for match in sorted(
        [*_SKIPPED.finditer(masked), *_FIELD.finditer(masked), *_INCLUDE.finditer(masked)], key=re.Match.start
    ):
        if edits and match.start() < edits[-1][1]:
            continue
        replacement = _blank(match[0])
        if match.re is _INCLUDE:
            included = path.parent / source[match.start(1) : match.end(1)].replace("\\", "/")
            if included.suffix.lower() != ".geo":
                continue
            replacement = _cleaned(included, notes, opened).replace("\n", " ") + replacement
        elif match.re is _SKIPPED:
            notes.append(f"{path.name}, line {line_of(match)}: {match[1]} was not run.")
        edits.append((match.start(), match.end(), replacement))
    for start, end, _ in edits:
        masked = masked[:start] + _blank(masked[start:end]) + masked[end:]
    if refused := _REFUSED.search(masked):
        raise InputError(
            f"{path}, line {line_of(refused)}: {refused[1]} runs programs or opens other files, and is not allowed "
            "here. Remove it, or mesh the model in gmsh and give the .msh file."
        )
    for start, end, replacement in reversed(edits):
        source = source[:start] + replacement + source[end:]
    return source + "\n"


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)
