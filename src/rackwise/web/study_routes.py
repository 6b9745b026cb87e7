"""The routes of the guided study: its forms, its brief as TOML, and its file."""

import tempfile
from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from rackwise.orders.generated import generated_text
from rackwise.scenario.reading import parse_toml
from rackwise.support.errors import InputError
from rackwise.support.files import write_text
from rackwise.systems.registry import example_brief_text
from rackwise.web import work
from rackwise.web.briefs import brief_text, brief_values
from rackwise.web.forms import study_form
from rackwise.web.media import BYTES, MEDIA_TYPES
from rackwise.web.messages import (
    BriefInput,
    BriefText,
    BriefValues,
    OpenedStudy,
    Outcome,
    StudyForm,
    StudyInput,
    StudyToSave,
)
from rackwise.web.state import State, state_of
from rackwise.web.study_files import Contents, Study, read_study, write_study
from rackwise.web.uploads import Files, safe_name

routes = APIRouter()


@routes.get("/studies/form")
def get_study_form() -> StudyForm:
    """The keys of a brief, and the catalogue's technologies with their prices."""
    return study_form()


@routes.post("/briefs/read")
def read_brief(request: Request, given: BriefInput) -> BriefValues:
    """From TOML to the values of the forms."""
    return state_of(request).pool.call(work.read_brief, given)


@routes.post("/briefs/write")
def write_brief(request: Request, given: StudyInput) -> BriefText:
    """From the values of the forms to TOML, with the errors that would keep it from running."""
    state = state_of(request)
    files = state.uploads.files_of(given)
    text = brief_text(given.values, Files(*(path and Path(path.name) for path in files)))
    try:
        state.pool.call(work.check_study, given.values, text, files)
    except InputError as error:
        return BriefText(text=text, errors=state.explain(error))
    return BriefText(text=text, errors=[])


@routes.post("/studies/save", response_class=Response)
def save_study(request: Request, given: StudyToSave) -> Response:
    """A zip file with the brief, its files and the results of its job."""
    state = state_of(request)
    contents, reports = Contents(), []
    if given.job is not None:
        job = state.jobs.find(given.job)
        if job.status.summary is None:
            raise HTTPException(409, f"The job is {job.status.state}, and has no results to save.")
        results = Outcome.model_validate(dict(job.status))
        contents = Contents(results=results, is_outdated=given.is_outdated)
        reports = [job.folder / f"report.{ending}" for ending in results.endings]
    study = Study(given.values, state.uploads.files_of(given), contents, reports)
    with tempfile.TemporaryDirectory(dir=state.root) as folder:
        write_study(study, path := Path(folder, "study.zip"))
        return Response(path.read_bytes(), media_type=MEDIA_TYPES[".zip"])


@routes.post("/studies/open", openapi_extra=BYTES)
async def open_study(request: Request, name: str = "The file") -> OpenedStudy:
    """Takes a saved study of up to 500 MB as the body. Its files become uploads."""
    state = state_of(request)
    with tempfile.TemporaryDirectory(dir=state.root) as folder:
        with (path := Path(folder, "study.zip")).open("wb") as file:
            async for chunk in request.stream():
                file.write(chunk)
        study = await run_in_threadpool(read_study, path, safe_name(name), Path(folder))
        return _adopted(state, study)


@routes.post("/studies/example")
def open_example(request: Request) -> OpenedStudy:
    """Opens a study of a small web shop, with a day of generated orders as an upload."""
    state, brief = state_of(request), brief_values(parse_toml(example_brief_text(), ""))
    with tempfile.TemporaryDirectory(dir=state.root) as folder:
        write_text(orders := Path(folder, brief.named["upload"]), generated_text())
        return _adopted(state, Study(brief.values, Files(orders), Contents()))


def _adopted(state: State, study: Study) -> OpenedStudy:
    upload, join, items = (state.uploads.adopt(path) if path else None for path in study.files)
    results = study.contents.results
    return OpenedStudy(
        values=dict(study.values),
        upload=upload,
        join=join,
        items=items,
        job=state.jobs.adopt(results, study.reports).status if results else None,
        is_outdated=study.contents.is_outdated,
    )
