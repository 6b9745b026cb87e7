"""What the API takes and gives."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from rackwise.scenario.bounds import check_bounds

_JOIN = "The id of a second file, with a row for each order"
_ITEMS = "The id of an item file, in place of stock.skus"
Ending = Literal["html", "xlsx", "csv", "json", "dxf"]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="after")
    def _is_within_bounds(self) -> Self:
        check_bounds(list(vars(self).values()), "")
        return self


class ScenarioInput(_Request):
    values: dict[str, Any] = Field(
        description="The scenario's dotted keys, with `system`. Text is read as after --set.",
        examples=[{"system": "shuttle", "rack.tiers": 10, "rack.columns": "100"}],
    )
    upload: str | None = Field(None, description="An order file's id, in place of the rate")
    join: str | None = Field(None, description=_JOIN)
    items: str | None = Field(None, description=_ITEMS)


class SweepInput(ScenarioInput):
    vary: dict[str, str | list[Any] | dict[str, Any]] = Field(
        description="For each dotted key a list, min, max and step, or text as after --vary KEY=",
        examples=[{"rack.tiers": {"min": 8, "max": 16, "step": 2}, "rack.depth": "1, 2"}],
    )
    method: Literal["estimate", "simulation"] = "simulation"


class StudyInput(_Request):
    values: dict[str, Any] = Field(
        description="The brief's dotted keys. Text is read as after --set.",
        examples=[{"needs.loads": 9000, "needs.rate": "400", "site.height": "30 ft"}],
    )
    upload: str | None = Field(None, description="An order file's id, in place of the rate")
    join: str | None = Field(None, description=_JOIN)
    items: str | None = Field(None, description=_ITEMS)


class StudyToSave(StudyInput):
    job: str | None = Field(None, description="The id of the finished job with its results")
    is_outdated: bool = Field(False, description="Whether the values have changed since that job")


class BriefInput(_Request):
    text: str = Field(description="The brief, as TOML")
    files: dict[str, str] = Field({}, description="The texts of the files that it names, by name")
    upload: str | None = Field(None, description="An order file's id, in place of the rate")
    join: str | None = Field(None, description=_JOIN)
    items: str | None = Field(None, description=_ITEMS)
    demand: dict[str, Any] = Field({}, description="The dotted keys for reading that file")


class Problem(BaseModel):
    key: str | None = Field(description="The setting at fault, if it is one")
    message: str
    wording: str = Field(default="", description="The message, with labels in place of keys")


class Problems(BaseModel):
    errors: list[Problem]


class FormField(BaseModel):
    key: str
    label: str
    meaning: str
    unit: str
    default: str
    is_required: bool
    allowed: str
    choices: list[str]
    is_common: bool = Field(description="Whether a form shows it even while it has no value")


class Form(BaseModel):
    system: str
    title: str
    sections: dict[str, list[FormField]]
    values: dict[str, str] = Field(description="Those of the example")
    groups: dict[str, list[str]] = Field(description="The sections under each heading")


class CatalogueEntry(BaseModel):
    name: str
    figures: dict[str, float] = Field(description="Its usual figures, with prices in euros")
    ranges: dict[str, tuple[float, float]] = Field(description="Each price's lowest and highest")


class StudyForm(BaseModel):
    fields: list[FormField] = Field(description="The keys of a brief, and of its order file")
    catalogue: dict[str, dict[str, CatalogueEntry]] = Field(
        description="For each kind of load its technologies, and under `all` what they share"
    )


class BriefValues(BaseModel):
    values: dict[str, Any] = Field(description="The brief's dotted keys, without its files")
    named: dict[str, str] = Field(description="The files that it names: upload, join and items")


class BriefText(BaseModel):
    text: str = Field(description="The brief as TOML, even if it has errors")
    errors: list[Problem]


class Opened(BaseModel):
    values: dict[str, str]
    notes: list[str]


class Text(BaseModel):
    text: str


class Upload(BaseModel):
    id: str
    name: str


class Sample(BaseModel):
    headings: list[str] = []
    rows: list[list[str]] = Field(default=[], description="The first rows of the first file")
    values: dict[str, list[tuple[str, int]]] = Field(
        default={}, description="For each column with few values, these with their numbers of rows"
    )


class Columns(BaseModel):
    names: list[str] = Field(description="The headings of the file")
    roles: dict[str, str] = Field(description="The heading that was taken for each role")
    summary: list[str]
    warnings: list[str]
    error: str | None
    sample: Sample = Sample()
    counts: dict[str, int] = Field(
        default={}, description="The lines, orders and skus, and the skipped and inbound rows"
    )
    left_out: list[str] = Field(default=[], description="Why rows do not count as picks")
    lines_by_hour: list[int] = Field(default=[], description="For each hour of the day, from 0")
    lines_by_weekday: list[int] = Field(default=[], description="From Monday, if there are dates")


class Figure(BaseModel):
    label: str
    value: str
    interval: str
    unit: str


class Summary(BaseModel):
    verdict: Literal["yes", "no", "plain"]
    answer: list[str]
    warnings: list[str]
    figures: list[Figure]


class Estimate(Summary):
    result: dict[str, Any] = Field(description="As rackwise estimate --json prints it")
    drawing: dict[str, Any]


class Finding(BaseModel):
    """The best design of one technology."""

    name: str
    metrics: dict[str, float] = Field(description="Its costs, and its numbers of devices and slots")
    currency: str
    has_placeholder_prices: bool
    values: dict[str, str] = Field(default={}, description="Its scenario, once the job is done")


class JobState(BaseModel):
    id: str
    state: Literal["waiting", "running", "done", "failed", "cancelled"] = "waiting"
    stage: str = ""
    share: float = Field(default=0.0, description="Of the stage, from 0 to 1")
    errors: list[Problem] = []
    summary: Summary | None = None
    findings: list[Finding] = Field(
        default=[], description="Of a design, best first. They are provisional until it is done."
    )
    endings: list[Ending] = Field(default=[], description="Those in which its report can be had")


class Outcome(BaseModel):
    """What a job leaves besides its files. A saved study holds it."""

    summary: Summary
    findings: list[Finding] = []
    endings: list[Ending]


class OpenedStudy(BaseModel):
    values: dict[str, Any]
    upload: Upload | None
    join: Upload | None
    items: Upload | None
    job: JobState | None = Field(description="A finished job with its results, if it has any")
    is_outdated: bool = Field(description="Whether the values have changed since that job")
