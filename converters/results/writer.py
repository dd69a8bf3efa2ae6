"""Puts a run's results in their folder: first a preview, and then all of them."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from slabline.converters.results.folder import EARLIER, put_back, replacing
from slabline.converters.results.known import Known
from slabline.converters.results.run import Run
from slabline.converters.results.summary.document import summary_of
from slabline.converters.results.summary.types import Summary
from slabline.solver.errors import InputError

if TYPE_CHECKING:
    from slabline.converters.results.outputs import Outputs


class Writer:
    def __init__(self, folder: Path) -> None:
        self._folder, self._known = folder, Known()
        # Where the results from before a preview wait for the run to end.
        self._earlier = folder / EARLIER
        self._has_previewed = False

    def write(self, run: Run, summary: Summary, msh: bool = False) -> None:
        """What could not be written or replaced is in the summary's `unwritten`."""
        with replacing(self._folder) as draft:
            draft.move_in_around(self._data_in(draft.new, run, summary, msh).write_accounts)

    def preview(self, run: Run) -> bool:
        """False where the files could not be replaced. They may be closed by the time the run ends."""
        with suppress(InputError), replacing(self._folder, self._earlier) as draft:
            self._data_in(draft.new, run, summary_of(run), False).write_accounts({})
            draft.move_in()
        self._has_previewed = self._earlier.exists()
        return self._has_previewed

    @contextmanager
    def undoing_on_error(self) -> Iterator[None]:
        """A run that ends in an error leaves the folder as it was. One that is interrupted leaves its preview."""
        existed = self._folder.exists()
        self._forget_earlier()
        try:
            yield
        except Exception:
            if self._has_previewed:
                put_back(self._folder, self._earlier, existed)
            raise
        except KeyboardInterrupt:
            self._forget_earlier()
            raise
        self._forget_earlier()

    def _forget_earlier(self) -> None:
        shutil.rmtree(self._earlier, ignore_errors=True)

    def _data_in(self, new: Path, run: Run, summary: Summary, msh: bool) -> "Outputs":
        # Its libraries take a second to load. Neither the refusal of a bad job nor the long analyses wait for that.
        from slabline.converters.results.outputs import Outputs

        outputs = Outputs(new, run, summary, self._known)
        outputs.write_data(msh)
        return outputs
