"""Every word that a reader sees is in a template, or is the user's own."""

import re

import pytest
import tomlkit

from reporter.commands.init import init
from reporter.folder import Folder
from reporter.pipeline import build
from reporter.toolkit import terms
from reporter.toolkit.bundle import bundled
from tests.outputs.marking import marked, marked_template, marked_toml
from tests.support import pdf_pages, write

IDS = {
    "start",
    "combined",
    "credit",
    "bad_loans",
    "stress",
    "banks",
    "jfsi",
    "ciss",
    "afsi",
    "brief",
    "narrow",
}
LABELS = {"label", "unit", "source", "name", "short_name", "stand_in", "note", "country", "institution"}


@pytest.fixture
def marked_report(tmp_path):
    init(tmp_path, "jamaica")
    packaged, own = bundled() / "templates", tmp_path / "templates"
    for path in [
        *packaged.glob("chapter/*.j2"),
        *(packaged / n for n in ("page.md.j2", "exhibits.md.j2", "report.html.j2")),
    ]:
        write(own / path.relative_to(packaged), marked_template(path.read_text(encoding="utf-8"), IDS))
    write(
        own / "chapter/ordinary-words.txt",
        marked((packaged / "chapter/ordinary-words.txt").read_text("utf-8")),
    )
    words = marked_toml((packaged / terms.TERMS).read_text(encoding="utf-8"))
    words["locale"] = {"numbers": "en", "dates": "uk", "lists": "uk"}
    write(own / terms.TERMS, tomlkit.dumps(words))
    definition = marked_toml((tmp_path / "data/report.toml").read_text(encoding="utf-8"), LABELS)
    write(tmp_path / "data/report.toml", tomlkit.dumps(definition))
    return tmp_path


def test_with_every_template_marked_the_pdf_has_no_english(marked_report):
    out = build(marked_report, "2020Q2").output
    text = " ".join(page for name in ("report.pdf", "annex.pdf") for page in pdf_pages(out / name))
    assert len(re.findall("[а-я]{3,}", text)) > 8_000
    definition = Folder(marked_report).materials().definition
    # What is left of the user's own: the keys of groups and markets, and the banks' aliases.
    own = [*definition.jfsi.markets, *definition.ciss.markets, *definition.afsi.groups]
    own += " ".join(definition.confidentiality.names.values()).lower().split()
    words = set(re.findall("[A-Za-z]{2,}", text))
    english = [re.search(f".{{,25}}{word}.{{,25}}", text)[0] for word in words if word.lower() not in own]
    assert not english, "\n".join(english)
