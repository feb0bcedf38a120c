"""Finds the sheet that holds a table, in a CSV file or a workbook."""

from collections.abc import Callable

from lrmodels.errors import unknown
from lrmodels.formats.source import Source
from lrmodels.formats.table import delimited, workbook
from lrmodels.formats.table.sheet import Sheet


def open_sheet(
    source: Source,
    what: str,
    *,
    is_expected: Callable[[str], bool],
    fits: Callable[[Sheet], bool],
    title: str | None = None,
) -> Sheet:
    """Of a workbook, the sheet with that title, or the only one that fits.

    Args:
        what: the kind of table, which as a sheet's title also settles a choice.
        is_expected: knows the words in such a table, which shows a CSV file's separator.
    """
    if not source.is_workbook:
        if title is not None:
            raise source.error("--sheet is for a workbook, and this is a text file")
        return delimited.read(source, is_expected)
    sheets = {sheet.title.lower(): sheet for sheet in workbook.read(source) if any(sheet.rows)}
    if not sheets:
        raise source.error("the workbook is empty")
    if title is not None:
        if title.lower() not in sheets:
            raise source.error(unknown("sheet", title, (sheet.title for sheet in sheets.values())))
        return sheets[title.lower()]
    fitting = [sheet for sheet in sheets.values() if fits(sheet)]
    if len(fitting) == 1 or what in sheets or len(sheets) == 1:
        return fitting[0] if len(fitting) == 1 else sheets.get(what) or next(iter(sheets.values()))
    titles = ", ".join(repr(sheet.title) for sheet in fitting or sheets.values())
    advice = f"keep it in one sheet, named {what!r}{' or chosen with --sheet' if what == 'places' else ''}"
    raise source.error(
        f"{'each' if fitting else 'none'} of the sheets {titles} looks like the table; {advice}"
    )
