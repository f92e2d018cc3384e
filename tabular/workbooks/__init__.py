"""Workbooks as sheets of text. Each format's library is imported only when a file needs it."""

import io
import zipfile

from tabular.problems import InputError
from tabular.sheet import Sheet
from tabular.source import Source
from tabular.wording import gettext as _

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.content.startswith((_ZIP, _COMPOUND))


def read_sheets(source: Source) -> list[Sheet]:
    """Of an .xlsx, .ods or .xls file, whatever its name says."""
    try:
        if source.content.startswith(_COMPOUND):
            from tabular.workbooks import xls

            return xls.read(source)
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if "content.xml" in archive.namelist():
                from tabular.workbooks import ods

                return ods.read(source, archive)
            from tabular.workbooks import xlsx

            return xlsx.read(source, archive)
    except InputError:
        raise
    except Exception as error:  # the libraries have no error of their own for a damaged file
        cause = _("this is damaged, protected by a password or no workbook; save it as .xlsx or CSV")
        raise source.error(cause) from error
