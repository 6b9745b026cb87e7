"""What the API takes and gives."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from rackwise.scenario.bounds import check_bounds

_JOIN = "The id of a second file, with a row for each order"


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


class BriefInput(_Request):
    text: str = Field(description="The brief, as TOML")
    files: dict[str, str] = Field({}, description="The texts of the files that it names, by name")
    upload: str | None = Field(None, description="An order file's id, in place of the rate")
    join: str | None = Field(None, description=_JOIN)
    demand: dict[str, Any] = Field({}, description="The dotted keys for reading that file")


class Problem(BaseModel):
    key: str | None = Field(description="The setting at fault, if it is one")
    message: str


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


class Form(BaseModel):
    system: str
    title: str
    sections: dict[str, list[FormField]]
    values: dict[str, str] = Field(description="Those of the example")


class Opened(BaseModel):
    values: dict[str, str]
    notes: list[str]


class Text(BaseModel):
    text: str


class Upload(BaseModel):
    id: str
    name: str


class Columns(BaseModel):
    names: list[str] = Field(description="The headings of the file")
    roles: dict[str, str] = Field(description="The heading that was taken for each role")
    summary: list[str]
    warnings: list[str]
    error: str | None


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


class JobState(BaseModel):
    id: str
    state: Literal["waiting", "running", "done", "failed", "cancelled"] = "waiting"
    stage: str = ""
    share: float = Field(default=0.0, description="Of the stage, from 0 to 1")
    errors: list[Problem] = []
    summary: Summary | None = None
