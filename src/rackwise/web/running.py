"""What a job does in its process. Each function takes the job's folder and a `report` last."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from rackwise.report.answers import save
from rackwise.report.labels import without_keys
from rackwise.report.page import Page
from rackwise.studies.design.study import design
from rackwise.studies.design.whole.board import watching
from rackwise.studies.design.whole.space import Choice
from rackwise.studies.simulate.study import simulate
from rackwise.studies.sweep.study import sweep
from rackwise.support.answer import Answer
from rackwise.support.errors import InputError
from rackwise.support.files import write_text
from rackwise.support.voice import speak_for_a_form
from rackwise.web import findings
from rackwise.web.inputs import brief_from, scenario_from, vary_from
from rackwise.web.messages import BriefInput, Ending, Finding, Outcome, Summary, SweepInput
from rackwise.web.uploads import Files
from rackwise.web.work import Report, figures_of

_MOST_CORES = 8


def simulated(values: dict[str, Any], files: Files, folder: Path, report: Report) -> Outcome:
    job = _Job(files, folder, report)
    return job.publish(simulate(scenario_from(values, files), **job.arguments))


def swept(request: SweepInput, files: Files, folder: Path, report: Report) -> Outcome:
    job, scenario = _Job(files, folder, report), scenario_from(request.values, files)
    return job.publish(sweep(scenario, vary_from(request), method=request.method, **job.arguments))


def designed(request: BriefInput, files: Files, folder: Path, report: Report) -> Outcome:
    job = _Job(files, folder, report)
    with watching(job.watch):
        answer = design(brief_from(request, files), **job.arguments)
    job.found = findings.final(answer)
    return job.publish(answer, has_plan=bool(answer.candidates))


def cores_for_a_job(cores: int) -> int:
    """Returns how many cores a job takes. With more than two, one is left to the estimates."""
    return cores if cores <= 2 else min(_MOST_CORES, cores - 1)


def _with_labels(page: Page) -> Page:
    """Returns the page with the forms' labels in place of the keys that its warnings name."""
    return replace(page, warnings=list(map(without_keys, page.warnings)))


class _Job:
    """Makes its process give way to the estimates, tells its progress, and writes its reports."""

    def __init__(self, files: Files, folder: Path, report: Report) -> None:
        speak_for_a_form()
        if hasattr(os, "nice"):
            os.nice(10)
        self._files, self._folder, self._report = files, folder, report
        self._leaders: Sequence[Choice] = ()
        self.found: list[Finding] = []
        self.arguments: dict[str, Any] = {
            "jobs": cores_for_a_job(os.cpu_count() or 1),
            "progress": self._tell,
        }

    def watch(self, leaders: Sequence[Choice]) -> None:
        if leaders != self._leaders:
            self._leaders, self.found = leaders, findings.provisional(leaders)

    def _tell(self, stage: str, share: float) -> None:
        self._report((stage, share, self.found))

    def publish(self, answer: Answer, has_plan: bool = False) -> Outcome:
        from rackwise.report.choosing import page_of
        from rackwise.report.document import to_html

        self._tell("Writing the report", 1.0)
        page = page_of(answer, lambda share: self._tell("Writing the report", 1.0))
        write_text(self._folder / "report.html", to_html(_with_labels(page)))
        for ending in ("xlsx", "csv"):
            save(answer, self._folder / f"report.{ending}")
        endings: list[Ending] = ["html", "xlsx", "csv", "json"]
        if has_plan:
            with suppress(InputError):  # A system with times but no distances has no layout.
                save(answer, self._folder / "report.dxf")
                endings.append("dxf")
        text = answer.to_json()
        for path in filter(None, self._files):  # an upload's folder means nothing to the user
            text = text.replace(json.dumps(str(path)), json.dumps(path.name))
        write_text(self._folder / "report.json", text + "\n")
        summary = Summary(
            verdict=page.verdict,
            answer=list(page.answer),
            warnings=list(page.warnings),
            figures=figures_of(page.cards),
        )
        return Outcome(summary=summary, findings=self.found, endings=endings)
