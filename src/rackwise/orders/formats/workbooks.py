"""Spreadsheet workbooks."""

import zipfile
from contextlib import ExitStack
from pathlib import Path
from xml.etree.ElementTree import ParseError

import polars as pl

from rackwise.orders.cells import MOST_CELLS, OpenTable
from rackwise.orders.formats.archives import DAMAGE, ZIP
from rackwise.orders.formats.sheet_xml import SheetMarks, check_strings, list_sheets, scan_sheet
from rackwise.orders.formats.sheets import check_sheet, choose_sheet
from rackwise.orders.headers import Roles
from rackwise.support.errors import InputError
from rackwise.support.voice import option


def open_workbook(path: Path, source: str, roles: Roles, wanted: str | None) -> OpenTable:
    """Opens the wanted sheet, or else the visible sheet that has the needed columns."""
    import fastexcel

    try:
        grids, hidden = _load_sheets(path, source, wanted)
    except InputError:
        raise
    except BaseException as error:
        # A panic in the library's Rust code has a class that cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        known = (*DAMAGE, LookupError, ParseError, fastexcel.FastExcelError)
        if not (is_panic or isinstance(error, (*known, pl.exceptions.PolarsError))):
            raise
        raise InputError(
            f"{source} cannot be opened as a workbook: it is damaged, locked by a password or"
            " another kind of archive. Save it again as xlsx or CSV."
        ) from None
    return choose_sheet(source, grids, hidden, roles)


def _load_sheets(
    path: Path, source: str, wanted: str | None
) -> tuple[dict[str, pl.DataFrame], list[str]]:
    """Returns the cells of each sheet that may be meant, and the names of the hidden ones."""
    import fastexcel

    grids, hidden = {}, []
    with ExitStack() as stack:
        data = path.read_bytes()
        archive = stack.enter_context(zipfile.ZipFile(path)) if data.startswith(ZIP) else None
        parts = list_sheets(archive) if archive else {}
        if archive:
            check_strings(archive)
        book = fastexcel.read_excel(data)
        check_sheet(source, wanted, book.sheet_names)
        for name in book.sheet_names if wanted is None else [wanted]:
            marks = SheetMarks()
            if archive and parts:
                if parts[name].is_hidden and wanted is None:
                    hidden.append(name)
                    continue
                marks = scan_sheet(archive, parts[name].path, f'{source}, sheet "{name}"')
            sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            if sheet.visible != "visible" and wanted is None:
                hidden.append(name)
                continue
            places = [column.absolute_index for column in sheet.selected_columns]
            columns = map(marks.restore, sheet.to_polars().get_columns(), places)
            grids[name] = pl.DataFrame(list(columns))
            if sum(grid.height * grid.width for grid in grids.values()) > MOST_CELLS:
                raise InputError(
                    f"{source} has over 100 million cells. Choose a sheet with {option('sheet')}."
                )
    return grids, hidden
