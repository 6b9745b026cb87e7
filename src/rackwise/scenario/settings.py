"""How a setting is declared: its unit, default, range and meaning stand in one place."""

import functools
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator
from pydantic.fields import FieldInfo

from rackwise.scenario.bounds import check_depth
from rackwise.scenario.units import SHARE, check_not_thousands, convert

# The bounds lie far outside any warehouse. They keep the simulator's arithmetic finite.
Positive = Annotated[float, Field(ge=0.001, le=1e6)]
NotNegative = Annotated[float, Field(ge=0, le=1e6)]
Count = Annotated[int, Field(ge=1, le=1_000_000_000)]


def setting(meaning: str, unit: str = "", *, left_out: str = "", **options: Any) -> Any:
    """Declares a key. `left_out` says in words what holds when there is no plain default."""
    if left_out:
        options["default"] = None
    extra: dict[str, Any] = {"unit": unit, "left_out": left_out}
    return Field(description=meaning, json_schema_extra=extra, **options)


def limit_of(value: int | str) -> int:
    """Returns a limit as a number. A word such as "none" lifts it."""
    return 2**62 if isinstance(value, str) else value


def _extra(field: FieldInfo, name: str) -> str:
    extra = field.json_schema_extra
    return str(extra.get(name, "")) if isinstance(extra, dict) else ""


def _takes_a_number(field: FieldInfo) -> bool:
    return re.search(r"\b(float|int)\b", str(field.annotation)) is not None


class Section(BaseModel):
    """A table of a scenario file. It is frozen, converts units and refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _leave_out_none(cls, data: object) -> object:
        """None stands for the default. Under an unknown key it stays, and is refused."""
        if not isinstance(data, dict):
            return data
        return {k: v for k, v in data.items() if v is not None or k not in cls.model_fields}

    @field_validator("*", mode="before")
    @classmethod
    def _to_plain_numbers(cls, value: object, info: ValidationInfo) -> object:
        if type(value) in (int, float):  # most are, and studies make many thousand copies
            return value
        field = cls.model_fields[info.field_name or ""]
        unit = _extra(field, "unit")
        has_comma = isinstance(value, str) and re.fullmatch(r"[1-9]\d*,\d+", value)
        if has_comma and "tuple" in str(field.annotation):
            raise ValueError(f"may be a list or a decimal. Write [{value}], or a decimal point.")

        def plain(item: object) -> object:
            if isinstance(item, bool):
                raise ValueError("is not allowed. Give a number or a name.")
            if isinstance(item, str) and not unit and _takes_a_number(field):
                check_not_thousands(item.strip())
            return convert(item, unit) if unit and isinstance(item, str) else item

        return tuple(map(plain, value)) if isinstance(value, list | tuple) else plain(value)


@dataclass(frozen=True)
class Setting:
    """A key's documentation, for error messages, example files and the reference page."""

    key: str
    meaning: str
    unit: str
    default: str
    is_required: bool
    allowed: str
    choices: tuple[str, ...]  # all that is allowed, if it is a few words


@functools.cache
def settings_of(model: type[Section]) -> dict[str, Setting]:
    """Every key of the model, dotted."""
    return {found.key: found for found in _walk(model, "")}


def _walk(model: type[Section], prefix: str) -> Iterator[Setting]:
    schemas = model.model_json_schema()["properties"]
    for name, field in model.model_fields.items():
        kinds = (field.annotation, *get_args(field.annotation))
        if sections := [k for k in kinds if isinstance(k, type) and issubclass(k, Section)]:
            yield from _walk(sections[0], f"{prefix}{name}.")
            continue
        unit = _extra(field, "unit")
        default = "" if field.is_required() else _extra(field, "left_out") or as_toml(field.default)
        yield Setting(
            key=prefix + name,
            meaning=field.description or "",
            unit="" if unit == SHARE else unit,
            default=default,
            is_required=field.is_required(),
            allowed=_allowed(schemas[name]),
            choices=tuple(schemas[name].get("anyOf", [schemas[name]])[0].get("enum", ())),
        )


def _allowed(schema: dict[str, Any]) -> str:
    """Returns a JSON schema in words."""
    if options := schema.get("anyOf"):
        return " or ".join(_allowed(o) for o in options if o.get("type") != "null")
    if words := schema.get("enum") or ("const" in schema and [schema["const"]]):
        return " or ".join(map(as_toml, words))
    if schema["type"] == "object":
        return "a table"
    if schema["type"] == "array" and "description" in schema:
        return str(schema["description"])
    if schema["type"] == "array":
        return "a list of two such numbers" if "prefixItems" in schema else "a list of such numbers"
    if schema.get("format") == "texts":
        return "text or a list of texts"
    if schema["type"] == "string":
        return 'a time such as "06:30"' if "pattern" in schema else "text"
    kind = "a whole number" if schema["type"] == "integer" else "a number"
    top = f"to {schema['maximum']:,.12g}" if "maximum" in schema else "up"
    if "exclusiveMinimum" in schema:
        return f"{kind} above {schema['exclusiveMinimum']:g} and up {top}"
    return f"{kind} from {schema['minimum']:,.12g} {top}"


def as_toml(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, Mapping):
        return (
            f"{{ {', '.join(f'{key} = {as_toml(item)}' for key, item in value.items())} }}"
            if value
            else "{}"
        )
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


def flatten(data: Mapping[str, object], prefix: str = "") -> dict[str, object]:
    """With dotted keys. A table whose keys are numbers is one value, and no section."""
    check_depth(prefix, prefix.count("."), "")
    flat: dict[str, object] = {}
    for key, value in data.items():
        if isinstance(value, Mapping) and not (value and all(str(k)[:1].isdigit() for k in value)):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat
