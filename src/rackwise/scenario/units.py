"""Text with a unit, such as "550 mm", as a number in a setting's own unit."""

import functools
import re
import unicodedata
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pint

SHARE = "share"
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)\s*(.*)", re.IGNORECASE)
# Pint evaluates arithmetic, so it is only ever shown one or two names with small powers.
_UNIT = re.compile(r"(%|1|[a-zA-Z]{1,20})?(/[a-zA-Z]{1,20}(\*\*\d)?){0,2}")
_EXAMPLES = {
    "m": "550 mm",
    "s": "1.5 min",
    "h": "30 min",
    "m/s": "240 m/min",
    "m/s^2": "5 ft/s^2",
    "1/h": "4/min",
    SHARE: "80 %",
}


@functools.cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    registry.define("fpm = foot / minute")
    return registry


def convert(text: str, unit: str) -> float | str:
    """Returns text that does not start with a number as it is. Raises ValueError with the mend."""
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not match:
        return text
    if re.search(r",\d{3}$", match[1]) and not re.match(r"[-+]?0,", match[1]):
        raise ValueError("has a comma that may mark decimals or thousands. Use a decimal point.")
    number = float(match[1].replace(",", "."))
    if not match[2]:
        return number
    given = re.sub(r"\s*(/|\bper\b)\s*", "/", match[2]).replace('"', "in").replace("'", "ft")
    given = re.sub(r"(?<=[a-z])(?:\^|\*\*)?(\d)$", r"**\1", given)
    own = "" if unit == SHARE else unit
    mend = f'Give a number{f" in {own}" if own else ""}, or text such as "{_EXAMPLES[unit]}".'
    if not _UNIT.fullmatch(given):
        raise ValueError(f"is not a number with a unit. {mend}")
    import pint

    try:
        quantity = _registry().Quantity(number, "1" + given if given[0] == "/" else given)
        # Twelve digits drop the residue of conversion: "550 mm" gives the results of 0.55.
        return float(f"{quantity.to(own).magnitude:.12g}")
    except pint.DimensionalityError:
        raise ValueError(f"has the wrong kind of unit. {mend}") from None
    except (pint.PintError, ValueError):
        raise ValueError(f"has an unknown unit. {mend}") from None
