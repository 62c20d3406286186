"""Users' text stays text, and the PDF loads nothing from outside."""

import csv
import http.server
import json
import threading
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

from reporter.outputs import pdf
from reporter.pipeline import build
from tests.small_report import BANKS
from tests.support import define, edit, message_of, page_text, pdf_text, refusal, set_values, text_of, write

pytestmark = pytest.mark.usefixtures("no_replay")

LABELS = {
    "Money-market spread": "<script>alert(1)</script>",
    "Share price decline": "=1+1",
    "Dollar movement": "{{ x }} $a_b$",
    "Capital ratio": "a|b *c* [d](e)",
    "Bad loans": "line\nbreak",
}


def test_awkward_labels_stay_text_everywhere(small):
    definition = small / "data/report.toml"
    for old, new in LABELS.items():
        edit(definition, f'"{old}"', json.dumps(new))
    edit(definition, '"Testland"', json.dumps("<i>X</i>\r\nBcc: spy@else.example =?utf-8?q?a?="))
    edit(definition, 'key = "secret"', "aliases = false")
    edit(small / "data/banks.csv", BANKS[0], "=2+2")
    set_values(small / "data/monthly.csv", "spread", {"2020-12": 9})
    define(small, '[jfsi]\nname = "<b>Stress</b> # index"')
    out = build(small).output

    shown = [label.replace("\n", " ") for label in LABELS.values()]
    pages = list((small / "site").glob("*.html"))
    for text in (pdf_text(out), page_text(out / "report.html"), " ".join(map(page_text, pages))):
        assert all(label in text for label in shown)
    for path in [*pages, out / "report.html", small / "site/search/search_index.json"]:
        assert not any(
            tag in path.read_text(encoding="utf-8") for tag in ("<script>alert", "<b>Stress</b> #", "<i>X")
        )

    chart = (out / "charts/jfsi_contributions.svg").read_text(encoding="utf-8")
    assert ">{{ x }} $a_b$</text>" in chart
    assert not [element for element in ElementTree.fromstring(chart).iter() if element.tag.endswith("script")]

    message = message_of((out / "summary.eml").read_bytes())
    assert message["Bcc"] is None and "<i>X</i> Bcc: spy@else.example" in message["Subject"]
    assert "<script>alert(1)</script>" in text_of(message.get_body(("html",)).get_content())
    assert "<script>alert" not in message.get_body(("html",)).get_content()

    cells = {
        cell
        for path in out.rglob("*.csv")
        for row in csv.reader(path.read_text(encoding="utf-8").splitlines())
        for cell in row
    }
    assert {"'=1+1", "'=2+2"} <= cells and not any(cell.startswith("=") for cell in cells)
    book = [
        cell
        for sheet in openpyxl.load_workbook(out / "data.xlsx")
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert {"=1+1", "=2+2"} <= {cell.value for cell in book} and not any(
        cell.data_type == "f" for cell in book
    )


def test_a_bank_named_in_a_label_or_in_commentary_gets_its_alias(small):
    edit(small / "data/report.toml", '"Capital ratio"', '"Capital of harbour  trust"')
    write(small / "content/2020Q4/common-exposure.md", "We watch Harbour\nTrust.")
    write(small / "content/2020Q4/grades.toml", 'afsi = { grade = 5, reason = "Harbour Trust failed." }')
    define(small, '[confidentiality.names]\n"Harbour Trust" = "Bank H"')
    assert "We watch Bank H." in pdf_text(build(small).output)
    assert_no_names(small, BANKS)


def assert_no_names(root, names):
    for path in (
        path for folder in ("output", "site") for path in (root / folder).rglob("*") if path.is_file()
    ):
        if path.read_bytes().startswith(b"%PDF"):
            text = (
                " ".join(page.extract_text() for page in PdfReader(path).pages)
                if "output" in path.parts
                else ""
            )
        elif path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                text = " ".join(book.read(name).decode("utf-8") for name in book.namelist())
        elif path.suffix == ".eml":
            text = " ".join(
                part.get_content()
                for part in message_of(path.read_bytes()).walk()
                if part.get_content_maintype() == "text"
            )
        else:
            text = path.read_bytes().decode("utf-8", "ignore")
        text = " ".join(f"{path.name} {text}".replace("&amp;", "&").lower().split())
        assert not [name for name in names if name.lower() in text], path


def test_no_real_us_bank_is_named(real_united_states):
    from tests.shared import SHARED_DATA

    with (SHARED_DATA / "united-states/bank_panel_fdic_13banks.csv").open(encoding="utf-8") as file:
        names = {row["bank"] for row in csv.DictReader(file)}
    assert len(names) == 13
    assert_no_names(real_united_states, names)


def test_the_pdf_loads_nothing_from_a_server_or_the_disk(tmp_path):
    requests = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        write(tmp_path / "outside.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
        remote, local = f"http://127.0.0.1:{server.server_port}/x", (tmp_path / "outside.svg").as_uri()
        nested = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="{remote}" width="9"'
            ' height="9"/></svg>'
        )
        for tag in (
            f'<img src="{remote}">',
            f'<img src="{local}">',
            f'<link rel="stylesheet" href="{remote}">',
            '<img src="logo.svg">',
        ):
            assert "not one of its files" in refusal(
                pdf.to_pdf, {"report.html": tag.encode(), "logo.svg": nested.encode()}
            )
        server.shutdown()
    assert not requests


@pytest.mark.parametrize(("picture", "message"), [(b"not a picture", "Save the logo"), (None, "")])
def test_a_logo_and_colours_come_from_the_definition(tiny, picture, message):
    from PIL import Image

    Image.new("RGB", (60, 20), "green").save(tiny / "data/logo.png")
    edit(
        tiny / "data/report.toml",
        "[report]",
        '[report]\nlogo = "logo.png"\ninstitution = "Reserve Bank"\ncolour = "#ffd700"\npaper = "Letter"',
    )
    if picture:
        (tiny / "data/logo.png").write_bytes(picture)
        assert message in refusal(build, tiny)
        return
    cover = PdfReader(build(tiny).output / "report.pdf").pages[0]
    assert (len(cover.images), cover.mediabox.width, cover.mediabox.height) == (1, 612, 792)
    assert "Reserve Bank" in cover.extract_text()
    assert "#ffd700" in (tiny / "site/assets/site.css").read_text(encoding="utf-8")
