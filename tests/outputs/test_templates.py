"""An analyst changes any sentence by copying one template, and nothing is computed again."""

import pytest

from reporter import analysis
from reporter.commands.template import copy_template, packaged_templates
from reporter.folder import Folder
from reporter.outputs.documents import lay_out
from reporter.pipeline import compute, silent
from reporter.toolkit.workers import Workers
from tests import small_report
from tests.support import edit, fsr, refusal, text_of, write

pytestmark = pytest.mark.usefixtures("no_replay")


@pytest.fixture
def report(no_layout, tiny, monkeypatch):
    """Gives the report's text, from results that were computed once."""
    folder = Folder(tiny)
    compute(folder, folder.materials, None, Workers(), silent)
    monkeypatch.setattr(analysis, "analyse", None)

    def text():
        materials, files = compute(folder, folder.materials, None, Workers(), silent)
        return text_of(lay_out(files, materials, folder, draft=True).report()["report.html"].decode("utf-8"))

    return text


def test_a_copied_template_changes_a_sentence_and_a_shared_phrase(tiny, report):
    edit(copy_template(tiny, "market-stress"), "What happened in markets", "The quarter in brief")
    edit(copy_template(tiny, "phrases"), "Source: own calculations.", "Our own sums.")
    edit(tiny / "templates/chapter/phrases.md.j2", "own calculations.", "our own sums.")
    text = report()
    assert "The quarter in brief" in text and "What happened in markets" not in text
    assert "our own sums." in text and "own calculations" not in text


def test_a_copy_of_every_template_changes_nothing(tiny, report):
    before = report()
    for name in packaged_templates():
        copy_template(tiny, name)
    assert report() == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("# Market stress", "{{ stres.now }}", "line 1: The template fails: 'stres' is undefined"),
        ("# Market stress", "# {{ stress }}", "line 1: The template fails: this holds several facts"),
        ("# Market stress", "Market stress", "It must start with its title"),
        (" [market-data]", "", 'The heading "What happened in markets" needs an id'),
        ("::: figure {{ chart }}", "::: figure market_dta", 'Did you mean "market_data"?'),
        (
            "::: figure {{ chart }}",
            "::: table mine\n| a | b |\n|---|---|\n| 1 | 2 | 3 |",
            "does not have 2 cells",
        ),
        ("# Market stress", "# {{ stress.__class__.__mro__ }}", "unsafe"),
    ],
)
def test_a_mistake_in_a_copy_names_it(tiny, report, old, new, message):
    edit(copy_template(tiny, "market-stress"), old, new)
    found = refusal(report)
    assert "templates/chapter/market-stress.md.j2" in found and message in found


def test_a_label_cannot_pass_for_a_part_of_the_format(no_layout, tmp_path):
    label = "- **x** | title: <b>y</b> [z] {{ 7 * 7 }}"
    edit(small_report.make(tmp_path, only=["jfsi"]) / "data/report.toml", '"Share prices"', f'"{label}"')
    folder = Folder(tmp_path)
    materials, files = compute(folder, folder.materials, None, Workers(), silent)
    html = lay_out(files, materials, folder, draft=True).report()["report.html"].decode("utf-8")
    assert text_of(html).count(label) >= 3 and "<b>y" not in html


def test_the_command_lists_copies_and_never_overwrites(tiny):
    assert "templates/chapter/overview.md.j2" in fsr("template").stdout
    assert fsr("template", "overview", tiny).returncode == 0
    write(copy := tiny / "templates/chapter/overview.md.j2", "Mine")
    assert "has its own copy already" in refusal(copy_template, tiny, "chapter/overview.md.j2")
    assert copy.read_text(encoding="utf-8") == "Mine"
    assert 'Did you mean "overview"?' in refusal(copy_template, tiny, "overveiw")
    assert "no template" in refusal(copy_template, tiny, "../pyproject.toml")
