"""The keys of a study file."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, StrictInt, ValidationError

from slabline.job.reader import worded as worded
from slabline.job.text import read_toml
from slabline.job.values import JobTable, Name
from slabline.solver.errors import InputError

FORMAT_VERSION = 1
Json = dict[str, Any]
Say = Callable[[str], None]

_listed = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Names = Annotated[list[Name], _listed]
Tables = Annotated[list[Json], _listed]


def _readable(version: int) -> int:
    if not 1 <= version <= FORMAT_VERSION:
        raise ValueError(f"this Slabline reads studies from version 1 up to {FORMAT_VERSION}. Install a newer one")
    return version


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise ValueError("it names a file. Use only letters, digits, dots and dashes")
    return name


class PlotTable(JobTable):
    x: Name
    y: Name
    name: Annotated[str, AfterValidator(_file_name)] | None = None
    title: str | None = None
    panels: Annotated[Names, Field(max_length=2)] = Field(default_factory=list)
    where: Json = Field(default_factory=dict)


class StudyTable(JobTable):
    format_version: Annotated[StrictInt, AfterValidator(_readable)] = FORMAT_VERSION
    job: Names = Field(default_factory=list)
    drawings: Names = Field(default_factory=list)
    grid: Tables = Field(default_factory=list)
    case: Tables = Field(default_factory=list)
    results: Names = Field(default_factory=list)
    plot: Annotated[list[PlotTable], _listed] = Field(default_factory=list)
    files: StrictBool = False


def parsed_toml(path: Path, say: Say) -> Json:
    content, warnings = read_toml(path)
    for warning in warnings:
        say(f"Warning: {warning}")
    return content


def read_study(path: Path, say: Say) -> tuple[StudyTable, Json]:
    """The [study] table, and the other tables, which are a job's."""
    if not path.is_file():
        raise InputError(f"{path} is not a file. `slabline init study` writes a study to start from.")
    content = parsed_toml(path, say)
    if "study" not in content:
        raise InputError(f"{path} has no [study] table. Add one, or give a job to `slabline run`.")
    return validated(StudyTable, content.pop("study"), "study", str(path)), content


def validated(table: type[JobTable], content: object, name: str, label: str) -> Any:
    try:
        return table.model_validate(content)
    except ValidationError as error:
        problems = [dict(problem, loc=(name, *problem["loc"])) for problem in error.errors()[:10]]
        raise InputError("\n".join(f"{label}: {worded(problem)}" for problem in problems)) from None
