"""The course of a run through spin-up and its years, which can stop and resume between any two."""

from dataclasses import asdict
from time import perf_counter
from typing import Any

from catchment.engine.build import describe_land, first_state
from catchment.engine.executors import Threads
from catchment.engine.model import Model
from catchment.engine.sample import WORTH_SAMPLING, settle_by_sample
from catchment.engine.spinup import SpinUp, Verdict
from catchment.inputs.forcing import Forcing
from catchment.inputs.site import Site
from catchment.outputs.journal import Checkpoint, Journal
from catchment.outputs.recorder import Recorder
from catchment.progress import Reporter
from catchment.project import Project
from catchment.settings import OutputSettings


class Course:
    def __init__(
        self,
        model: Model,
        forcing: Forcing,
        recorder: Recorder,
        spinup_years: int | None,
        sample: int,
        fingerprint: dict[str, str],
    ) -> None:
        self.model, self.forcing, self.recorder = model, forcing, recorder
        self.fingerprint = fingerprint
        is_large = len(model) >= WORTH_SAMPLING * sample and model.land.can_be_sampled
        self._sample = sample if is_large and spinup_years is None and forcing.spinup else 0
        self.spinup = SpinUp(model, forcing.spinup, spinup_years, presettled=self._sample > 0)
        self.years = 0
        self.seconds = {"spinup": 0.0, "simulate": 0.0}

    def _take(self) -> Checkpoint:
        facts: dict[str, Any] = {
            "fingerprint": self.fingerprint,
            "verdict": asdict(self.spinup.verdict),
            "spun_up": self.spinup.done,
            "years": self.years,
            "seconds": self.seconds,
        }
        return facts, {"values": self.model.state.values, **self.spinup.memory}

    def resume(self, checkpoint: Checkpoint) -> None:
        facts, arrays = checkpoint
        self.model.state.values[:] = arrays.pop("values")
        self.spinup.memory, self.spinup.done = arrays, facts["spun_up"]
        self.spinup.verdict = Verdict(**facts["verdict"])
        self.years, self.seconds = facts["years"], facts["seconds"]

    def spin_up(self, reporter: Reporter) -> None:
        spinup, journal = self.spinup, self.recorder.journal
        journal.checkpoint(self._take)
        if self._sample and not spinup.verdict.sample_patches:
            began = perf_counter()
            with reporter.bar("Sample", None) as on_year:
                settle_by_sample(spinup, self._sample, on_year)
            self.seconds["spinup"] += perf_counter() - began

        with reporter.bar(
            "Spin-up", 0 if spinup.done else spinup.years, spinup.verdict.years
        ) as on_year:
            while not spinup.done:
                began = perf_counter()
                spinup.step()
                self.seconds["spinup"] += perf_counter() - began
                journal.checkpoint(self._take)
                on_year()
        spinup.memory = {}

    def complete(self, reporter: Reporter) -> None:
        self.spin_up(reporter)
        journal, spans = self.recorder.journal, self.forcing.years
        with reporter.bar("Simulation", len(spans), self.years) as on_year:
            for span in spans[self.years :]:
                began = perf_counter()
                year = self.model.advance(span, self.recorder.request)
                self.seconds["simulate"] += perf_counter() - began
                self.recorder.add(self.years, year)
                del year
                self.years += 1
                journal.checkpoint(self._take)
                on_year()


def quiet_course(project: Project, site: Site) -> Course:
    """For one member of an ensemble: in memory, and within the task that calls it."""
    model = Model(describe_land(site), first_state(site), Threads(1))
    recorder = Recorder(site, OutputSettings(theory_maps=False), Journal())
    return Course(model, site.forcing, recorder, project.spinup_years, project.spinup.sample, {})
