"""Quantities as numbers, however their signs, decimals and thousands are written."""

import polars as pl

from rackwise.orders.names import MISSING, QUANTITY

_DIGITS = r"(?i)([0-9.,][0-9.,' ]*(?:e[-+]?[0-9]+)?)"
_MAY_BE_THOUSANDS = r"^[1-9]\d{0,2}[.,]\d{3}$"


def read_quantities(
    texts: pl.Series, *, suggests_decimal_comma: bool, notes: list[str]
) -> pl.Series:
    """Returns each quantity with its sign. An empty cell gives 0, and any other text null."""
    written = texts.unique(maintain_order=True)
    plain = written.str.normalize("NFKC").str.replace_all("[\u2212\u2013]", "-")
    plain = plain.str.replace_all("\u2019", "'").str.replace(r'^="(.*)"$', "${1}")
    digits = plain.str.extract(_DIGITS).str.replace_all("[' ]", "")
    mark = _decimal_mark(digits.drop_nulls(), suggests_decimal_comma, notes)
    # A mark that does not stand before three digits is a decimal mark, whatever the others are.
    grouping = r"\." if mark == "," else ","
    bare = digits.str.replace_all(rf"{grouping}(\d{{3}}\b)", "${1}")
    bare = bare.str.replace(r"^(\d+),(\d\d\d+[.,])", "${1}${2}").str.replace(",", ".")
    size = bare.cast(pl.Float64, strict=False)
    amounts = pl.select(
        pl.when(plain.str.contains(MISSING))
        .then(0.0)
        .when(plain.str.contains(QUANTITY) & size.is_finite() & (size < 1e15))
        .then(pl.when(plain.str.contains(r"^[-(]|\d\s*-")).then(-size).otherwise(size))
    ).to_series()
    return texts.replace_strict(written, amounts, return_dtype=pl.Float64).cast(pl.Float64)


def _decimal_mark(digits: pl.Series, suggests_comma: bool, notes: list[str]) -> str:
    """Settles the mark by the numbers that leave no doubt, and warns if there is none."""
    doubtful = digits.filter(digits.str.contains(_MAY_BE_THOUSANDS))
    sure = digits.filter(~digits.str.contains(_MAY_BE_THOUSANDS))
    if sure.str.contains(r"^[^,]*,\d*$|^[^,]*\.\d{3}\.").any():
        return ","
    if doubtful.is_empty() or sure.str.contains(r"[.,]").any():
        return "."
    example = doubtful[0]
    # Exports with three decimals, like those of SAP, write them in every row.
    is_decimal = sure.is_empty() or ("." in example and not suggests_comma)
    if not (is_decimal and doubtful.str.ends_with("000").all()) or not sure.is_empty():
        number = example.replace(",", ".") if is_decimal else example[:-4] + example[-3:]
        notes.append(
            f'The quantity "{example}" was read as {float(number):g}. This affects the units, but'
            " not the lines."
        )
    return "," if ("," in example) == is_decimal else "."
