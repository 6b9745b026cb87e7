"""Text with a unit, such as "550 mm", as a number in a setting's own unit."""

import functools
import re
import unicodedata
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pint

SHARE = "share"
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)\s*(.*)", re.IGNORECASE)
_UNIT = re.compile(r"(%|1|[a-zA-Z_]{1,20})?(/[a-zA-Z]{1,20}(\*\*\d)?){0,2}")
_EXAMPLES = {
    "m": "550 mm",
    "s": "1.5 min",
    "h": "30 min",
    "m/s": "240 m/min",
    "m/s^2": "5 ft/s^2",
    "1/h": "4/min",
    SHARE: "80 %",
}
# Pint knows a thousand units, and many everyday words are among them: to it, a cycle is 2 pi.
# So it is shown only these, each by its own name and its other spellings.
_SPELLINGS = {
    "millimeter": "mm millimetre",
    "centimeter": "cm centimetre",
    "decimeter": "dm decimetre",
    "meter": "m metre",
    "kilometer": "km kilometre",
    "inch": "in inches",
    "foot": "ft feet",
    "yard": "yd",
    "mile": "mi",
    "millisecond": "ms msec",
    "second": "s sec secs",
    "minute": "min mins",
    "hour": "h hr hrs",
    "day": "d",
    "week": "",
    "month": "",
    "year": "yr",
    "hertz": "Hz",
    "foot_per_second": "fps",
    "foot_per_minute": "fpm",
    "meter_per_second": "mps",
    "kilometer_per_hour": "kph",
    "mile_per_hour": "mph",
    "percent": "%",
}
_UNITS = {
    spelling: name
    for name, others in _SPELLINGS.items()
    for word in (name, *others.split())
    for spelling in (word, f"{word}s" if len(word) > 2 else word)
}
_COUNTED = "count cycle tote pallet line pick order load bin tray carton retrieval task"
_COUNTS = {word + ending for word in _COUNTED.split() for ending in ("", "s")}
# A warehouse has no thousands of these, so in "1.250 m" the point can only mark decimals.
_NEVER_THOUSANDS = ("m", "km", "yd", "mi", "m/s", "m/s^2", "ft/s", "ft/s^2", "km/h", "mph", "%")


@functools.cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    registry.define("foot_per_minute = foot / minute")
    return registry


def convert(text: str, unit: str) -> float | str:
    """Returns the text's quantity as a number in the unit.

    Text that does not start with a number is returned as it is. A ValueError names the mend.
    """
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not match:
        return text
    if re.search(r",\d{3}$", match[1]) and not re.match(r"[-+]?0,", match[1]):
        raise ValueError("has a comma that may mark decimals or thousands. Use a decimal point.")
    number, own = float(match[1].replace(",", ".")), "" if unit == SHARE else unit
    mend = f'Give a number{f" in {own}" if own else ""}, or text such as "{_EXAMPLES[unit]}".'
    given = _known_unit(match[2], unit, mend) if match[2] else own
    if _may_be_thousands(given):
        check_not_thousands(match[1])
    if not match[2]:
        return number
    import pint

    try:
        # Twelve digits drop the residue of conversion: "550 mm" gives the results of 0.55.
        return float(f"{_registry().Quantity(number, given).to(own).magnitude:.12g}")
    except pint.DimensionalityError:
        raise ValueError(f"has the wrong kind of unit. {mend}") from None


def check_not_thousands(text: str) -> None:
    """Refuses text such as "15.000", which is 15 in some countries and 15,000 in others."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", text):
        decimals = f"{float(text):g}" if text.endswith("0") else f"{text}0"
        raise ValueError(
            f"has a point that may mark decimals or thousands. Write {text.replace('.', '')} or"
            f" {decimals}."
        )


def _known_unit(written: str, unit: str, mend: str) -> str:
    """Returns the unit in Pint's words. A count may lead a rate, or end a time: "8 s per tote"."""
    given = re.sub(r"\s*(/|\bper\b)\s*", "/", written).replace('"', "in").replace("'", "ft")
    given = re.sub(r"(?<=[a-z])(?:\^|\*\*)?(\d)$", r"**\1", given)
    if not _UNIT.fullmatch(given):
        raise ValueError(f"is not a number with a unit. {mend}")
    parts = given.split("/")
    if unit == "1/h" and (parts[0] in ("", "1") or parts[0].lower() in _COUNTS):
        return "/".join(["1", *(_known_part(part, mend) for part in parts[1:])])
    if unit == "s" and len(parts) == 2 and parts[1].lower() in _COUNTS:
        parts.pop()
    return "/".join(_known_part(part, mend) for part in parts)


def _known_part(part: str, mend: str) -> str:
    word, stars, power = part.partition("**")
    if word in ("", "1") or word.lower() in _COUNTS:
        raise ValueError(f"has the wrong kind of unit. {mend}")
    # A short symbol's case matters, since "Mm" is no millimetre.
    if (name := _UNITS.get(word.lower() if len(word) > 3 else word)) is None:
        raise ValueError(f"has an unknown unit. {mend}")
    return name + stars + power


def _may_be_thousands(unit: str) -> bool:
    if unit in ("", "1/h", "h", "s", *_NEVER_THOUSANDS):  # this spares a bare number Pint's import
        return unit in ("1/h", "h", "s")
    return _registry().Unit(unit) not in map(_registry().Unit, _NEVER_THOUSANDS)
