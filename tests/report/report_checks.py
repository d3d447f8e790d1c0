"""What the tests of several reports assert."""

import re
from html import unescape

import pypdf
from studies import pdf_pages


def words_of(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def assert_printed(page, pattern, value):
    """The number where the pattern has `#` is the value, rounded."""
    printed = re.search(pattern.replace("#", r"([\d.]+)"), page)[1]
    assert printed == f"{value:.{len(printed.partition('.')[2])}f}"


def assert_well_laid_out(results):
    reader = pypdf.PdfReader(results / "report.pdf")
    pages = pdf_pages(results / "report.pdf")
    assert "Contents" in pages[1][:200], "page one must be one page"
    assert "Contents" in [item.title for item in reader.outline[1] if not isinstance(item, list)]
    for number, (page, text) in enumerate(zip(reader.pages, pages, strict=True), 1):
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
        assert f"Page {number} of {len(pages)}" in text
        assert len(text) > 150 and not re.search(r"\b(nan|None(?! seen)|inf)\b", text)


def assert_readable_on_its_own(results):
    assert_well_laid_out(results)
    assert not re.search(r'(src|href)="(?!data:|#)', (results / "report.html").read_text())
