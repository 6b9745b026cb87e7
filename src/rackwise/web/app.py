"""The routes."""

import tempfile
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import partial
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from rackwise.scenario.reading import read_text
from rackwise.support.errors import InputError
from rackwise.support.version import VERSION
from rackwise.systems.registry import SYSTEMS, example_options_text, find_system
from rackwise.web import messages, running, work
from rackwise.web.guard import Guard
from rackwise.web.inputs import form_of
from rackwise.web.media import BYTES, MEDIA_TYPES, TypedFiles
from rackwise.web.messages import (
    BriefInput,
    Ending,
    JobState,
    Problem,
    ScenarioInput,
    SweepInput,
    Text,
)
from rackwise.web.state import State, state_of
from rackwise.web.study_routes import routes as study_routes
from rackwise.web.uploads import safe_name

_HERE = Path(__file__).parent
_PROBLEM = {"model": messages.Problems}
# A report runs its own scripts, but apart from the app.
_REPORT_POLICY = "sandbox allow-scripts allow-modals; frame-ancestors 'self'"

api = APIRouter(prefix="/api", responses={422: _PROBLEM, "4XX": _PROBLEM})
api.include_router(study_routes)


def create_app(host: str = "127.0.0.1", is_local: bool = True) -> FastAPI:
    # The usual pages on the API load their scripts from elsewhere.
    app = FastAPI(title="rackwise", version=VERSION, docs_url=None, redoc_url=None, lifespan=_life)
    app.add_middleware(Guard, host=host, is_local=is_local)
    for kind in (InputError, ChildProcessError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _refuse)
    app.include_router(api)
    app.mount("/report", TypedFiles(directory=_HERE.parent / "report" / "static"))
    app.mount("/", TypedFiles(directory=_HERE / "static", html=True))
    return app


@asynccontextmanager
async def _life(app: FastAPI) -> AsyncIterator[None]:
    with (
        tempfile.TemporaryDirectory(prefix="rackwise-") as root,
        closing(State(Path(root))) as own,
    ):
        app.state.own = own
        threading.Thread(target=own.pool.warm_up, daemon=True).start()
        yield


def _refuse(request: Request, error: Exception) -> JSONResponse:
    status = 422 if isinstance(error, InputError | RequestValidationError) else 500
    problems = state_of(request).explain(error)
    if isinstance(error, HTTPException):
        status, problems = error.status_code, [Problem(key=None, message=error.detail)]
    elif isinstance(error, RequestValidationError):
        texts = [f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors()]
        problems = [Problem(key=None, message=text) for text in texts]
    return JSONResponse(messages.Problems(errors=problems).model_dump(), status)


def _call(request: Request, function: Any, given: ScenarioInput) -> Any:
    state = state_of(request)
    return state.pool.call(function, given.values, state.uploads.files_of(given))


@api.get("/systems")
def list_systems() -> dict[str, str]:
    """The title of each system, by its name."""
    return {name: find_system(name).title for name in SYSTEMS}


@api.get("/systems/{name}")
def get_form(name: str) -> messages.Form:
    """The system's keys, and its example."""
    return form_of(name)


@api.get("/brief")
def get_example_brief() -> Text:
    return Text(text=example_options_text())


@api.post("/estimate")
def estimate(request: Request, given: ScenarioInput) -> messages.Estimate:
    found: messages.Estimate = _call(request, work.estimated, given)
    return found


@api.post("/texts", openapi_extra=BYTES)
async def decode_text(request: Request, name: str = "file") -> Text:
    """The text of a scenario, a brief or a map, in whatever encoding it was saved."""
    with tempfile.TemporaryDirectory(dir=state_of(request).root) as folder:
        path = Path(folder, safe_name(name))
        path.write_bytes(await request.body())
        return Text(text=await run_in_threadpool(read_text, path))


@api.post("/scenarios/read")
def read_scenario(request: Request, given: Text, name: str = "The file") -> messages.Opened:
    """From TOML to the values of a form."""
    return state_of(request).pool.call(work.read_scenario, given.text, safe_name(name))


@api.post("/scenarios/write")
def write_scenario(request: Request, given: ScenarioInput) -> Text:
    return Text(text=_call(request, work.written, given))


@api.post("/uploads", status_code=201, openapi_extra=BYTES)
async def upload_orders(
    request: Request, name: str = "orders", after: str | None = None
) -> messages.Upload:
    """Takes an order file or an item file of up to 200 MB as the body.

    With `after`, the id of an earlier upload, the new id stands for all these files as one period.
    """
    return await state_of(request).uploads.add(name, request.stream(), after)


@api.post("/columns")
def read_columns(request: Request, given: ScenarioInput) -> messages.Columns:
    """How an upload is read with the `demand` keys among the values."""
    if given.upload is None:
        raise InputError("upload is missing. Give the id of an order file.")
    found: messages.Columns = _call(request, work.columns_of, given)
    return found.model_copy(update={"error": found.error and state_of(request).hidden(found.error)})


@api.post("/jobs/simulate", status_code=202)
def start_simulation(request: Request, given: ScenarioInput) -> JobState:
    state = state_of(request)
    _call(request, work.check_simulation, given)
    files = state.uploads.files_of(given)
    return state.jobs.start(partial(running.simulated, given.values, files)).status


@api.post("/jobs/sweep", status_code=202)
def start_sweep(request: Request, given: SweepInput) -> JobState:
    state = state_of(request)
    files = state.uploads.files_of(given)
    state.pool.call(work.check_sweep, given, files)
    return state.jobs.start(partial(running.swept, given, files)).status


@api.post("/jobs/design", status_code=202)
def start_design(request: Request, given: BriefInput) -> JobState:
    state = state_of(request)
    files = state.uploads.files_of(given)
    state.pool.call(work.check_brief, given, files)
    return state.jobs.start(partial(running.designed, given, files)).status


@api.get("/jobs/{name}")
def get_job(request: Request, name: str) -> JobState:
    return state_of(request).jobs.find(name).status


@api.delete("/jobs/{name}")
def cancel_job(request: Request, name: str) -> JobState:
    job = state_of(request).jobs.find(name)
    job.cancel()
    return job.status


@api.get("/jobs/{name}/report.{ending}", response_class=FileResponse)
def get_report(request: Request, name: str, ending: Ending) -> FileResponse:
    job = state_of(request).jobs.find(name)
    if job.status.state != "done":
        raise HTTPException(409, f"The job is {job.status.state}, and has no report.")
    if ending not in job.status.endings:
        raise HTTPException(404, f"The job has no report that ends in .{ending}.")
    headers = {"content-security-policy": _REPORT_POLICY}
    path = job.folder / f"report.{ending}"
    return FileResponse(path, headers=headers, media_type=MEDIA_TYPES[path.suffix])
