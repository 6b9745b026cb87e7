"""A saved estimate or simulation, read back."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from rackwise.results.result import Metric, Result
from rackwise.scenario.base import Scenario
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError
from rackwise.support.files import check_readable
from rackwise.support.version import FORMAT

_DETAILS = ("warmup", "orders", "published", "policy", "percentiles", "worst_hour")


def read_result(path: Path, parse: Callable[[Mapping[str, Any]], Scenario]) -> Result:
    check_readable(path, "result", 2_000_000_000, "2 GB")
    try:
        with find_encoding(path).open(path) as file:
            data = json.load(file)
        if data["format"] > FORMAT:
            raise InputError(f"{path} has format {data['format']}. Upgrade rackwise to read it.")
        if "overloaded" not in data:
            raise InputError(f"{path} is no estimate or simulation. Read it as plain JSON.")
        return _result(data, parse(data["scenario"]))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} is not a result of rackwise, or is damaged: {error!r}") from None


def _result(data: Mapping[str, Any], scenario: Scenario) -> Result:
    beside = data.get("estimate")
    if beside is not None:
        is_overloaded = scenario.demand.kind == "rate" and "retrieval_time" not in beside["metrics"]
        beside = {"method": "estimate", "overloaded": is_overloaded, "published": False, **beside}
    details: dict[str, Any] = {name: data.get(name) for name in _DETAILS}
    return Result(
        method=data["method"],
        compiled=data["compiled"],
        scenario=scenario,
        metrics={name: Metric(**metric) for name, metric in data["metrics"].items()},
        bottleneck=data["bottleneck"],
        overloaded=data["overloaded"],
        warnings=tuple(data["warnings"]),
        hourly=data.get("hourly", ()),
        daily=data.get("daily", ()),
        estimate=_result({"compiled": data["compiled"], **beside}, scenario) if beside else None,
        **details,
    )
