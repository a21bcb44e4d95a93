"""A run, from a project to its result."""

import json
from pathlib import Path

from catchment.engine.build import describe_land, first_state
from catchment.engine.course import Course
from catchment.engine.executors import check_counts, open_executor
from catchment.engine.model import Model
from catchment.engine.restart import restore_state
from catchment.errors import InputError, RunError
from catchment.inputs.site import load_site
from catchment.outputs import fingerprint
from catchment.outputs.assembly import assemble
from catchment.outputs.folder import check_writable
from catchment.outputs.journal import Checkpoint, DiskJournal, Journal
from catchment.outputs.recorder import Recorder
from catchment.progress import Reporter
from catchment.project import Project
from catchment.result import RESULT_FILES, Result, open_result


def run(
    project: Project,
    *,
    out: str | Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    block_size: int | None = None,
    progress: bool = False,
) -> Result:
    """Spin up and simulate a catchment.

    With `out`, years and checkpoints go to that folder as they are done, the result is saved there,
    and `resume` continues a run that was cut short. Without it, everything stays in memory.

    `scheduler` is "threads", "processes" or a dask scheduler's address; by default an active Client
    is used, or else threads. It, `workers` and `block_size` (patches to a task) never change the
    result. With `progress`, notices and progress bars go to standard error.

    Raises `InputError` for bad input, and `RunError` if a budget does not close.
    """
    check_counts(workers=workers, block_size=block_size)
    folder = None if out is None else Path(out)
    disk = _open_journal(folder, overwrite, resume)
    reporter = Reporter(quiet=not progress)
    with reporter.watching_compiler():
        site = load_site(project)
    state = first_state(site)
    if project.state:
        site.notices.extend(restore_state(project.state, state, site))
    recorder = Recorder(site, project.output.daily_maps, disk or Journal())
    prints = fingerprint.fingerprint(project, site, state)

    checkpoint = None
    if folder and disk and resume:
        if disk.has_checkpoint():
            checkpoint = _matching_checkpoint(disk, prints)
        elif _saved_fingerprint(folder) == fingerprint.digest(prints):
            reporter.say(f"The run in {folder} had already finished.")
            return open_result(folder, project)
        else:
            check_writable(folder, RESULT_FILES, overwrite)
            reporter.say(f"{folder} holds no checkpoint, so the run starts from the beginning.")

    with open_executor(scheduler, workers, reporter.say) as executor:
        for notice in site.notices:
            reporter.notice(notice)
        model = Model(describe_land(site), state, executor, block_size)
        course = Course(
            model, site.forcing, recorder, project.spinup_years, project.spinup.sample, prints
        )
        if checkpoint:
            course.resume(checkpoint)
            del checkpoint
            spun = course.spinup.verdict.years
            reporter.say(f"Resuming after {spun} years of spin-up and {course.years} of the run.")
        elif disk:
            disk.discard()
        with reporter.watching_compiler():
            model.compile(site.forcing.years[0])
        course.complete(reporter)
        result = assemble(project, site, course)
    for notice in result.summary["notices"][len(site.notices) :]:
        reporter.notice(notice)
    del course, model, state

    if not (folder and disk):
        result.yearly.load(scheduler="synchronous")
        return result
    try:
        result.save(folder, overwrite=True)
    except RunError as error:
        raise RunError(f"{error} Make room, then run the same command with --resume.") from error
    disk.discard()
    return open_result(folder, project)


def _open_journal(folder: Path | None, overwrite: bool, resume: bool) -> DiskJournal | None:
    if folder is None:
        if resume:
            raise InputError("A run can resume only from a folder. Give `out` as well.")
        return None
    journal = DiskJournal(folder)
    if journal.has_checkpoint() and not (resume or overwrite):
        raise InputError(
            f"{folder} holds an interrupted run. Add --resume to continue it, or --overwrite to "
            "start again."
        )
    check_writable(folder, RESULT_FILES, overwrite or resume)
    return journal


def _matching_checkpoint(journal: DiskJournal, prints: dict[str, str]) -> Checkpoint:
    facts, arrays = journal.last_checkpoint()
    if changed := fingerprint.differences(facts["fingerprint"], prints):
        listed = ", ".join(changed[:5]) + (" and more" if len(changed) > 5 else "")
        raise InputError(
            f"The checkpoint in {journal.folder} is of another run, which differs in: {listed}. "
            "Put that back, or start again with --overwrite in place of --resume."
        )
    return facts, arrays


def _saved_fingerprint(folder: Path) -> str | None:
    try:
        return json.loads((folder / "summary.json").read_text(encoding="utf-8"))["fingerprint"]
    except (OSError, ValueError, KeyError):
        return None
