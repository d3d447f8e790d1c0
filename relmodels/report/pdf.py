"""HTML as PDF."""

import contextlib
import io
import os

from relmodels.errors import RelmodelsError

_INSTALL = (
    "the PDF needs the Pango library; the tables and report.html are complete without it. "
    "Install it with 'apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0', "
    "'dnf install pango' or 'brew install pango'"
)


def to_pdf(html: str) -> bytes:
    os.environ["SOURCE_DATE_EPOCH"] = "0"  # Else the embedded fonts carry today's date.
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        raise RelmodelsError(_INSTALL) from None
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    try:
        return bytes(weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf())
    except FatalURLFetchingError as error:
        raise RelmodelsError(
            "style.css or the logo refers to another file, and reports fetch nothing "
            f"({str(error)[:200]}); "
            "embed it as a data: address"
        ) from None
