"""Writes a job to start from: a template, or one for the user's own drawing."""

from importlib import resources
from pathlib import Path

from slabline.solver.errors import InputError

DEFAULT_TEMPLATE = "flat-slab"
_FOLDER = resources.files("slabline.templates").joinpath("starters")


def template_names() -> list[str]:
    return sorted(file.name.removesuffix(".toml") for file in _FOLDER.iterdir() if file.name.endswith(".toml"))


def start_from(name: str, folder: Path | None) -> list[Path]:
    """The files written, the job first. By default a template goes here, and a drawing's job beside the drawing."""
    if name in template_names():
        folder = folder or Path()
        files = {folder / file.name: file.read_bytes() for file in _FOLDER.iterdir() if Path(file.name).stem == name}
    elif Path(name).suffix:
        from slabline.cli.first_job import job_for

        folder = folder or Path(name).parent
        files = job_for(Path(name), folder)
    else:
        raise InputError(f'there is no template "{name}". Give a drawing, or one of: {", ".join(template_names())}.')
    _write_new(files, folder)
    return sorted(files, key=lambda path: path.suffix != ".toml")


def _write_new(files: dict[Path, bytes], folder: Path) -> None:
    """A file that differs is never replaced."""
    try:
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists, and was left as it is. Move it, or use another folder with --dir.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            if not path.exists():
                path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}). Use another folder with --dir.") from None
