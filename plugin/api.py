"""The Python interface."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from slabline.converters.results.folder import check_folder
from slabline.converters.results.run import Run
from slabline.converters.results.summary.document import as_shown, summary_of
from slabline.converters.results.summary.types import Summary
from slabline.converters.wording.nonlinear import failure_text
from slabline.job.reader import JobLike, Source, read_job
from slabline.solver.arrays import Floats, Ints
from slabline.stages.pipeline import Progress, analyse

if TYPE_CHECKING:
    import pyvista


class Results:
    """What `run` returns."""

    def __init__(self, run: Run, source: Source) -> None:
        self._run, self._findings, self._source = run, run.findings, source

    @cached_property
    def summary(self) -> Summary:
        """The content of summary.json."""
        return summary_of(self._run)

    @property
    def nodes(self) -> Floats:
        """x and y of every node, in metres."""
        return self._findings.mesh.nodes

    @property
    def elements(self) -> Ints:
        """The nine nodes of every element, in VTK's order."""
        return self._findings.mesh.elements

    @property
    def fields(self) -> dict[str, Floats]:
        """The values at the nodes, by the names that they have in results.vtu."""
        return {name: field.values for name, field in self._run.fields.items()}

    @property
    def finished(self) -> bool:
        """False where a solver gave up. The summary's checks say why, and the other results stand."""
        return not self._findings.failures

    @property
    def failures(self) -> dict[str, str]:
        """For each stage that could not finish, why."""
        return {stage: str(failure_text(error)) for stage, error in self._findings.failures.items()}

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """What results.vtu holds."""
        from slabline.converters.results.viewer import as_pyvista
        from slabline.converters.results.vtk import slab_grid

        return as_pyvista(slab_grid(self._findings, self._run.fields.values()))

    def plot(self, field: str = "deflection", *, screenshot: str | PathLike[str] | None = None) -> None:
        """Shows a field on the deflected slab: in a window, in a notebook, or as a picture saved to `screenshot`."""
        from slabline.converters.results.viewer import as_pyvista, show
        from slabline.converters.results.vtk import overlays

        lines = {name: as_pyvista(grid) for name, grid in overlays(self._findings.slab, self.summary).items()}
        show(self.to_pyvista(), lines, self.summary, field, None if screenshot is None else Path(screenshot))

    def write(self, out: str | PathLike[str], *, msh: bool = False) -> None:
        """Writes every result file to a folder. With `msh`, also the results as Gmsh views."""
        from slabline.converters.results.outputs import write_outputs

        check_folder(Path(out), self._source.files)
        write_outputs(Path(out), self._run, self.summary, msh)


def summary_as_shown(results: Results) -> Summary:
    """With its sentences in the job's units, for the terminal."""
    return as_shown(results.summary, results._run)


def run(
    job: JobLike, out: str | PathLike[str] | None = None, *, progress: Progress | None = None, msh: bool = False
) -> Results:
    """Analyses a job file, a drawing, or a mapping with a job file's keys. Writes files only where `out` is given.

    Raises InputError for bad input, and SolverError where there is no result at all.
    """
    progress = progress or (lambda stage, news, share: None)
    source = read_job(job)
    if out is not None:
        check_folder(Path(out), source.files)
    results = Results(analyse(source, progress), source)
    if out is not None:
        progress("export", "", None)
        results.write(out, msh=msh)
    return results
