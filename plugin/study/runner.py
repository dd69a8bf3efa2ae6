"""Runs the cases that have no result yet, and writes the table and the plots."""

import signal
from contextlib import closing
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from threading import Event

from slabline.converters.processes import on_interrupt
from slabline.solver.errors import InputError, SolverError, within
from slabline.study.cases import StudyCase, cases_of
from slabline.study.cluster import run_on_cluster
from slabline.study.local import core_count, run_locally
from slabline.study.plots import check_plots, draw_plots
from slabline.study.schema import Say, StudyTable, read_study
from slabline.study.store import Store
from slabline.study.table import CaseTable, as_csv, as_workbook, tabulate
from slabline.study.task import Outcome, Task


def run_study(path: Path, out: Path, workers: int | None, scheduler: str | None, say: Say) -> CaseTable:
    study, own_tables = read_study(path, say)
    cases = cases_of(path, study, own_tables, say)
    with within(str(path)):
        check_plots(study.plot, cases)
    store = Store(out)
    run = _Run(cases, store, say)
    try:
        run.compute(workers, scheduler)
    except SolverError as error:
        _write(study, run, store)
        raise SolverError(f"{error} Finished cases are kept; the same command goes on from there.") from None
    table = _write(study, run, store)
    versions = {outcome.summary.get("slabline_version") for outcome in run.outcomes.values() if outcome.summary}
    if others := sorted(map(str, versions - {version("slabline")})):
        say(f"Some results are from Slabline {', '.join(others)}. To compute them again, delete {out / 'cases'}.")
    if table.unknown:
        raise InputError(f"{path}: [study]: {' '.join(table.unknown)} Use keys of summary.json. The cases are kept.")
    return table


class _Run:
    def __init__(self, cases: list[StudyCase], store: Store, say: Say) -> None:
        self.cases, self.store, self.say = cases, store, say
        self.numbers: dict[str, list[int]] = {}
        self.outcomes: dict[str, Outcome] = {}
        self.waiting: list[Task] = []
        for case in cases:
            if isinstance(task := case.task, Task):
                if task.fingerprint not in self.numbers:
                    if kept := store.kept(task):
                        self.outcomes[task.fingerprint] = kept
                    else:
                        self.waiting.append(task)
                self.numbers.setdefault(task.fingerprint, []).append(case.number)

    def outcome(self, case: StudyCase) -> Outcome:
        if isinstance(case.task, str):
            return Outcome("failed", case.task)
        return self.outcomes.get(case.task.fingerprint, Outcome("not run"))

    def compute(self, workers: int | None, scheduler: str | None) -> None:
        """Ctrl-C only raises a flag, so that it never falls between a result and its file."""
        self.say(f"{len(self.cases)} cases: {len(self.outcomes)} kept, {len(self.waiting)} to compute.")
        if not self.waiting:
            return
        stop = Event()

        def interrupt(*_: object) -> None:
            stop.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        if scheduler:
            arriving = run_on_cluster(self.waiting, scheduler, stop, self.say)
        else:
            arriving = run_locally(self.waiting, workers or core_count(), stop)
        with on_interrupt(interrupt), closing(arriving):
            for count, (task, outcome) in enumerate(arriving, 1):
                self.store.keep(task, outcome)
                self.outcomes[task.fingerprint] = Outcome(outcome.status, outcome.message, outcome.summary)
                numbers = ", ".join(map(str, self.numbers[task.fingerprint]))
                self.say(f"[{count}/{len(self.waiting)}] case {numbers}: {outcome.status}")


def _write(study: StudyTable, run: _Run, store: Store) -> CaseTable:
    table = tabulate(study, run.cases, [run.outcome(case) for case in run.cases])
    troubles = [store.publish("table.csv", as_csv(table)), store.publish("table.xlsx", as_workbook(table))]
    plots = []
    try:
        for name, image in draw_plots(study.plot, table):
            troubles.append(store.publish(name, image))
            plots.append(name)
    finally:
        store.finish({"plots": list(dict.fromkeys(plots)), "rows": table.rows})
    return replace(table, unwritten=[trouble for trouble in troubles if trouble])
