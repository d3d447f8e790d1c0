"""Opens a workbook by what it is, not by its suffix."""

import io
import warnings
import zipfile
from functools import lru_cache

from relmodels.inputs.reading.problems import Unreadable
from relmodels.inputs.reading.sheets import MAX_WORKBOOK_CELLS, Sheet, too_many_cells

SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")
MAX_UNPACKED_BYTES = 400 * 2**20


def _read(data: bytes) -> dict[str, Sheet]:
    if not data.startswith(b"PK"):
        from relmodels.inputs.reading.xls import read_xls

        return read_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {item.filename: item.file_size for item in archive.infolist()}
    # Only the sheets of an .xlsx are read as a stream; all else is held whole.
    held = sum(size for name, size in sizes.items() if "worksheets/" not in name)
    if sum(sizes.values()) > MAX_UNPACKED_BYTES or held > MAX_UNPACKED_BYTES / 8:
        raise Unreadable("the workbook unpacks to too much data", "Save large tables as CSV.")
    if "content.xml" in sizes:
        from relmodels.inputs.reading.ods import read_ods

        return read_ods(data)
    from relmodels.inputs.reading.xlsx import read_xlsx

    return read_xlsx(data)


@lru_cache(maxsize=8)
def workbook_sheets(data: bytes) -> dict[str, Sheet]:
    """Every sheet that holds anything."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            sheets = _read(data)
    except Unreadable:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the libraries.
        cause = (
            "the workbook is not read, as it is damaged or protected by a password "
            f"({type(error).__name__})"
        )
        remedy = "Save it again as .xlsx. If it holds no table, start its name with '#'."
        raise Unreadable(cause, remedy) from None
    if sum(sheet.size for sheet in sheets.values()) > MAX_WORKBOOK_CELLS:
        raise too_many_cells()
    return {name: sheet for name, sheet in sheets.items() if sheet.rows}
