"""CSV files that a spreadsheet opens safely: a user's text stays text."""

import codecs
from pathlib import Path

import polars as pl

# An apostrophe keeps a spreadsheet from running a SKU such as =1+1. One that expects another
# separator than the comma ignores our quotes, and starts a cell in the middle of a text.
_FORMULA_AT_THE_START = r"^(\s*[=+\-@]|[\t\r])"
_FORMULA_AFTER_A_SEPARATOR = r'([;\t\r\n])((?:[^\S\t\r\n]|")*[=+\-@])'


def write_safe_csv(frame: pl.DataFrame, path: Path) -> None:
    text = pl.col(pl.String).str.replace(_FORMULA_AT_THE_START, "'${1}")
    text = text.str.replace_all(_FORMULA_AFTER_A_SEPARATOR, "${1}'${2}")
    content = frame.with_columns(text).write_csv().encode()
    # Excel needs the mark to read UTF-8. Plain ASCII goes without, since some programs trip on it.
    path.write_bytes(content if content.isascii() else codecs.BOM_UTF8 + content)
