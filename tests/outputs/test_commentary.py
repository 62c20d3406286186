import shutil

import pytest

from reporter.folder import Folder
from reporter.outputs.documents import lay_out
from reporter.outputs.email import summary_email
from reporter.pipeline import build, compute, silent
from reporter.toolkit.workers import Workers
from tests import small_report
from tests.support import fingerprint, grades, message_of, page_text, pdf_text, refusal, text_of, write


@pytest.fixture(scope="module")
def computed(tmp_path_factory):
    folder = Folder(
        small_report.make(tmp_path_factory.mktemp("commentary") / "report", only=["jfsi", "afsi"])
    )
    return folder, *compute(folder, folder.materials, None, Workers(), silent)


@pytest.fixture
def report(computed):
    """Writes commentary files, and gives the HTML of the report."""
    folder, materials, files = computed

    def html(**texts):
        for name, text in texts.items():
            write(materials.content / "2020Q4" / f"{name.replace('_', '-')}.md", text)
        return lay_out(files, materials, folder, draft=True).report()["report.html"].decode("utf-8")

    yield html
    shutil.rmtree(materials.content, ignore_errors=True)


def test_commentary_reaches_every_output_with_live_figures_and_is_left_alone(tiny):
    write(
        tiny / "content/2020Q4/market-stress.md",
        'Our view: **{{ jfsi.value }}**, as {{ ref("jfsi") }} and {{ ref("box-homes") }} show.',
    )
    write(tiny / "content/2020Q4/key-messages.md", '- Grade {{ jfsi.grade }} is *fine* ({{ ref("jfsi") }}).')
    write(
        tiny / "content/2020Q4/box-homes.md",
        "---\ntitle: House prices\nsection: market-stress\n---\nThey rose.",
    )
    write(tiny / "content/2020Q3/market-stress.md", "Last quarter's view.")
    before, built = fingerprint(tiny / "content"), build(tiny)
    row = grades(built.output)["jfsi"]
    value = f"{row['value']:.2f}".replace("-", "−")
    for text in (pdf_text(built.output), page_text(tiny / "site/01-market-stress.html")):
        assert f"Ourview:{value},asFigure3.2andBox1show." in text.replace(" ", "")
        assert "Box 1 House prices They rose." in text
        assert "Last quarter" not in text
    plain = message_of((built.output / "summary.eml").read_bytes()).get_body(("plain",)).get_content()
    assert f"- Grade {row['grade']} is fine (Figure 3.2)." in plain
    assert fingerprint(tiny / "content") == before


def test_replacing_drops_the_computed_text_and_keeps_the_charts(report):
    assert "The risk to banks is at grade" in report(banking="Mine.")
    html = report(
        banking="---\nmode: replace\n---\nMine.", key_messages="---\nmode: replace\n---\n- One\n- Two"
    )
    assert "The risk to banks is at grade" not in html and "The risk on this index" not in html
    assert "Mine." in html and "charts/afsi.svg" in html
    assert text_of(html.partition('class="messages">')[2].partition("</ul>")[0]) == "One Two"


def test_one_part_can_be_replaced(report):
    html = report(jfsi="---\nmode: replace\n---\nMine.")
    assert "The verdict is grade" in html and "(JFSI) Mine. The JFSI averages" in text_of(html)


def test_a_draft_shows_where_the_analyst_writes_and_an_edition_omits_what_is_empty(report, computed):
    folder, materials, files = computed
    assert "Write it in content/2020Q4/risks.md" in text_of(report())
    assert "risks.md" not in report(risks="Oil is dear.")
    layout = lay_out(files, materials, folder, draft=False)
    email = summary_email(layout.document, layout.templates, files)
    page = text_of(layout.report()["report.html"].decode("utf-8"))
    for text in (page, " ".join(message_of(email).get_body(("plain",)).get_content().split())):
        assert "Risks Oil is dear." in text and "committee’s response" not in text


def test_live_figures_compare_as_numbers(report):
    assert "Yes, 2020Q4" in report(
        banking="{% if 0 < afsi.value < 1 %}Yes{% endif %}, {{ series.npl.period }}"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Fine.\n\n{{ jfis.value }}",
            'banking.md, line 3: There is no "jfis" in this report. Did you mean "jfsi"?',
        ),
        (
            "---\nmode: add\n---\n{{ jfsi.values }}",
            'line 4: There is no "jfsi.values" in this report. Did you mean "value"?',
        ),
        ('{{ ref("afis") }}', 'Did you mean "afsi"?'),
        ("{{ jfsi }}", "holds several figures"),
        ("\n{{ jfsi.value", "line 2"),
        ("---\nmode: swap\n---\n", 'line 2: There is no mode "swap"'),
        ("{{ ''.__class__.__mro__ }}", "unsafe"),
        ("{{ ref.__globals__ }}", "unsafe"),
        ("{% include '../../data/report.toml' %}", "line 1"),
        ("{{ 'a' * 10 ** 9 }}", "Only numbers"),
        ("\n[x](javascript:alert(1))", "line 2: The link"),
        ("![x](https://example.invalid/x.png)", "no picture"),
        ("![x](../../data/monthly.csv)", "no picture"),
    ],
)
def test_a_mistake_names_its_file_and_line(report, text, message):
    assert message in refusal(report, banking=text)


def test_a_file_or_folder_that_would_be_ignored_is_an_error(report, computed):
    write(computed[1].content / "2020-Q4/banking.md", "Text")
    assert "Name it 2020Q4" in refusal(report)
    assert 'Did you mean "banking"?' in refusal(report, bankng="Text")


def test_a_list_needs_no_empty_line_before_it(report):
    assert "<ul><li>one</li><li>two</li></ul>" in report(banking="Points:\n- one\n- two")


def test_tags_stay_text(report):
    html = report(banking='<script>alert(1)</script>\n\n<img src="file:///etc/passwd"> a < b')
    assert "<script>" not in html and '<img src="file' not in html
    assert "<script>alert(1)</script>" in text_of(html)
