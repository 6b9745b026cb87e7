"""Reading the wanted columns of a text file, a workbook or a Parquet file."""

import zipfile
from dataclasses import replace
from pathlib import Path

import polars as pl

from rackwise.orders.cells import HEAD_ROWS, MOST_BYTES, Cells, check_length
from rackwise.orders.delimited import read_delimited
from rackwise.orders.headers import Header, Roles
from rackwise.support.errors import InputError, did_you_mean
from rackwise.support.files import check_readable

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"


def read_table(path: Path, roles: Roles, sheet: str | None, encoding: str | None) -> Cells:
    """Goes by what the file holds, not by its name. Cells come trimmed, and never null."""
    check_readable(path, "table", MOST_BYTES, "2 GB")
    with path.open("rb") as file:
        magic = file.read(4)
    if magic in (_ZIP, _OLD_EXCEL):
        cells = _read_workbook(path, roles, sheet, is_zip=magic == _ZIP)
    elif sheet is not None:
        raise InputError(f'{path} is not a workbook, so it has no sheet "{sheet}". Leave it out.')
    elif magic == _PARQUET:
        cells = _read_parquet(path, roles)
    else:
        cells = read_delimited(path, roles, encoding)
    trimmed = cells.frame.with_columns(pl.col(pl.String).fill_null("").str.strip_chars())
    return replace(cells, frame=trimmed)


def _read_workbook(path: Path, roles: Roles, wanted: str | None, *, is_zip: bool) -> Cells:
    import fastexcel

    try:
        if is_zip:
            with zipfile.ZipFile(path) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > MOST_BYTES:
                raise InputError(f"{path} unpacks to {unpacked:,} bytes. The limit is 2 GB.")
        book = fastexcel.read_excel(path.read_bytes())
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(
                f'{path} has no sheet "{wanted}".{did_you_mean(wanted, book.sheet_names)}'
                f" Its sheets are: {', '.join(book.sheet_names)}."
            )
        sheets = {
            name: book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in ([wanted] if wanted is not None else book.sheet_names)
        }
    except (zipfile.BadZipFile, fastexcel.FastExcelError):
        raise InputError(
            f"{path} cannot be opened as a workbook: it is damaged, locked by a password or"
            " another kind of archive. Save it again as xlsx or CSV."
        ) from None
    headers = {
        name: roles.find_header(frame.head(HEAD_ROWS).fill_null("").rows())
        for name, frame in sheets.items()
    }
    fitting = [name for name, header in headers.items() if header.is_complete]
    if len(fitting) > 1:
        raise InputError(
            f"{path} has data on several sheets: {', '.join(fitting)}."
            " Choose one with --sheet NAME."
        )
    name = max(headers, key=lambda name: headers[name].rank)
    return _sheet_cells(f'{path}, sheet "{name}"', roles, headers[name], sheets[name])


def _read_parquet(path: Path, roles: Roles) -> Cells:
    try:
        table = pl.scan_parquet(path, glob=False)
        schema = table.collect_schema()
        header = roles.find_header([schema.names()])
        notes = roles.check(header, str(path))
        check_length(str(path), table.select(pl.len()).collect().item())
        kinds = schema.dtypes()
        texts = [_as_text(pl.nth(at), kinds[at]).alias(r) for r, at in header.positions.items()]
        frame = table.select(texts).with_row_index("row", offset=1).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{path} cannot be read as Parquet ({reason}). Export it again.") from None
    return Cells(str(path), header, frame, notes)


def _as_text(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    text = column.cast(pl.String)
    # A column of whole numbers turns into floats once one is missing; 7.0 is still SKU 7.
    return text.str.strip_suffix(".0") if kind.is_float() else text


def _sheet_cells(source: str, roles: Roles, header: Header, sheet: pl.DataFrame) -> Cells:
    notes = roles.check(header, source)
    frame = (
        sheet.select(
            *(pl.nth(at).alias(role) for role, at in header.positions.items()),
            filled=pl.any_horizontal(pl.all().fill_null("").str.strip_chars() != ""),
        )
        .with_row_index("row", offset=1)
        .slice(header.row + 1)
        .filter("filled")
        .drop("filled")
    )
    return Cells(source, header, frame, notes)
