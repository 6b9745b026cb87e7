"""Codes that a program took for numbers, and wrote as 12 in some rows and as 12.0 in others."""

import polars as pl


def with_one_spelling(frame: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Reads a SKU or an order number such as 12.0 as 12, if the column has both.

    Beside codes such as 12.1, the digit after the point may have a meaning, so it stays.
    """
    for role, noun in (("sku", "SKUs"), ("order", "Order numbers")):
        if not frame[role].str.ends_with(".0").any():
            continue
        written = frame[role].unique()
        pointed = written.filter(written.str.contains(r"^(0|[1-9]\d*)\.0$"))
        twins = pointed.filter(pointed.str.strip_suffix(".0").is_in(written.implode())).sort()
        if twins.is_empty():
            continue
        pair = f'{noun} such as "{twins[0]}" and "{twins[0][:-2]}"'
        if not written.str.contains(r"^\d+\.\d*[1-9]\d*$").any():
            frame = frame.with_columns(pl.col(role).replace(twins, twins.str.strip_suffix(".0")))
            notes.append(f'{pair} were read as one, since some programs add ".0" to whole numbers.')
        elif role == "order":  # SKUs that stay apart are named among the oddities.
            notes.append(f"{pair} were kept apart. If they are the same, export them as text.")
    return frame
