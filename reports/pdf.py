"""A result's summary as a PDF."""

import contextlib
import io
from types import ModuleType

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from reports.report import Report


class PdfUnavailable(Exception):
    """WeasyPrint's system libraries are missing. The message says what to install."""


def load_weasyprint() -> ModuleType:
    # Imported on demand, so that everything else works on a machine without Pango.
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise PdfUnavailable(
            _(
                "PDFs need the Pango libraries, which are not on the server. Install them with "
                "“apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0” on Debian or Ubuntu, or "
                "“brew install pango” on macOS. The workbook works without them."
            )
        ) from error
    module: ModuleType = weasyprint
    return module


def summary(report: Report) -> bytes:
    weasyprint = load_weasyprint()
    html = render_to_string("reports/summary.html", {"report": report, "result": report.assessment})
    fonts = weasyprint.text.fonts.FontConfiguration()
    style = weasyprint.CSS(filename=finders.find("report.css"), font_config=fonts)
    # The document itself may load nothing, whatever a user has typed into it.
    document = weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols=()))
    content: bytes = document.write_pdf(stylesheets=[style], font_config=fonts)
    return content
