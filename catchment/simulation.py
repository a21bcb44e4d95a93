"""A run, from a project to its result."""

from pathlib import Path
from typing import Any

from catchment.engine.build import describe_land, first_state
from catchment.engine.course import Course
from catchment.engine.executors import check_counts, open_executor
from catchment.engine.model import Model
from catchment.engine.restart import restore_state
from catchment.errors import InputError, RunError
from catchment.inputs.site import load_site, note_drainage
from catchment.outputs import fingerprint
from catchment.outputs.assembly import assemble
from catchment.outputs.folder import check_writable
from catchment.outputs.journal import DiskJournal, Journal, check_start
from catchment.outputs.recorder import Recorder
from catchment.progress import Reporter
from catchment.project import STUDIES, Project, nest
from catchment.result import Result, open_result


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
    disk = DiskJournal(folder) if folder else None
    check_start(project, folder, Result.FILES, overwrite, resume)
    reporter = Reporter(quiet=not progress)
    with reporter.watching_compiler():
        site = load_site(project)
    site.notices.extend(note_drainage(project))
    state = first_state(site)
    if project.state:
        site.notices.extend(restore_state(project.state, state, site))
    recorder = Recorder(site, project.output, disk or Journal())
    prints = fingerprint.fingerprint(project, site, state, *STUDIES)

    checkpoint = None
    if folder and disk and resume:
        if disk.has_checkpoint():
            checkpoint = disk.last_checkpoint()
            fingerprint.require_same(checkpoint[0]["fingerprint"], prints, disk.folder)
        elif fingerprint.has_finished(folder, prints):
            reporter.say(f"The run in {folder} had already finished.")
            return open_result(folder, project)
        else:
            check_writable(folder, Result.FILES, overwrite)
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


def stand(
    project: Project | None = None,
    *,
    climate: str | Path | None = None,
    latitude: float | None = None,
    **how: Any,
) -> Result:
    """Run one flat, freely draining patch: `stand(climate="weather.csv", latitude=43.7)`.

    A `project` gives the other settings, and its DEM and outline are not used. The remaining
    arguments are those of `run`.
    """
    latitude = project.terrain.latitude if project and latitude is None else latitude
    if latitude is None:
        raise InputError("A stand needs its latitude, in degrees north. Give it with --latitude.")
    changes: dict[str, Any] = dict.fromkeys(("dem", "outlet", "boundary", "streams"))
    changes |= {"terrain.latitude": latitude} | ({"climate": climate} if climate else {})
    return run(project.updated(changes) if project else Project(**nest(changes, {})), **how)
