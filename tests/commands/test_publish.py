import json
import shutil

import numpy as np
import pytest

from reporter.commands.publish import publish
from reporter.commands.verify import _differences, verify
from reporter.pipeline import build
from tests import small_report
from tests.support import (
    checked,
    cut_files,
    edit,
    fingerprint,
    fsr,
    grades,
    page_text,
    pdf_text,
    refusal,
    set_values,
    table,
    write,
)

CAUSES = ["software", "data", "definition", "sample"]


def causes(folder, name):
    revisions = table(folder, f"revisions_{name}")
    np.testing.assert_allclose(
        revisions[CAUSES].sum(axis=1), revisions["now"] - revisions["published"], atol=1e-8
    )
    return [cause for cause in CAUSES if revisions[cause].any()]


@pytest.mark.usefixtures("no_layout")
@pytest.mark.usefixtures("no_replay")
def test_three_quarters_with_a_data_revision_and_a_changed_definition(small, tmp_path):
    full, editions = shutil.copytree(small / "data", tmp_path / "full"), small / "data/editions"

    def receive_data_to(quarter):
        for path in full.glob("*.csv"):
            shutil.copy(path, small / "data")
        cut_files(small, quarter)

    receive_data_to("2020Q2")
    write(small / "content/2020Q2/grades.toml", 'afsi = { grade = 5, reason = "Judgement." }')
    publish(small)
    first = fingerprint(editions / "2020Q2")

    set_values(full / "monthly.csv", "dollar", {"2019-06": 70})
    receive_data_to("2020Q2")
    revised = checked(small).indices.jfsi.index
    receive_data_to("2020Q3")
    second = publish(small).edition.path
    assert causes(second, "jfsi") == ["data", "sample"]
    np.testing.assert_allclose(
        table(second, "revisions_jfsi")["data"],
        revised.to_numpy() - table(editions / "2020Q2", "jfsi")["equal"],
        atol=1e-9,
    )
    assert causes(second, "ciss") == []
    assert causes(second, "absorption_roa") in ([], ["sample"])
    assert grades(second)["afsi"]["previous_grade"] == 5
    assert "The data was revised for dollar (one value)." in page_text(second / "report.html")

    edit(small / "data/report.toml", "[ciss]", "[ciss]\ndecay = 0.8")
    edit(small / "data/report.toml", '"Dollar movement"', '"Currency movement"')
    receive_data_to("2020Q4")
    third = publish(small, to=tmp_path / "share").edition.path
    assert causes(third, "ciss") == ["definition"]
    assert causes(third, "jfsi") == ["sample"]
    assert "The definition changed for the CISS." in page_text(third / "report.html")

    assert fingerprint(editions / "2020Q2") == first
    assert [verify(small, quarter).quarter for quarter in ("2020Q2", "2020Q3", None)] == [
        "2020Q2",
        "2020Q3",
        "2020Q4",
    ]
    for site in (small / "site", tmp_path / "share"):
        assert "Testland · 2020Q4" in page_text(site / "index.html")
        assert "2020Q4 (latest)" in page_text(site / "editions/2020Q2/99-editions.html")
        assert (site / "editions/2020Q2/index.html").read_bytes() == (
            editions / "2020Q2/site/index.html"
        ).read_bytes()


@pytest.mark.usefixtures("no_layout")
@pytest.mark.usefixtures("no_replay")
def test_a_period_that_arrives_late_is_a_longer_sample_and_not_a_revision(small):
    set_values(small / "data/quarterly.csv", "npl", dict.fromkeys(["2020Q3", "2020Q4"]))
    publish(small, "2020Q3")
    set_values(small / "data/quarterly.csv", "npl", {"2020Q3": 9, "2020Q4": 3})
    edit(small / "data/report.toml", "[ciss]", "[ciss]\ndecay = 0.8")
    assert causes(build(small).output, "afsi") == ["sample"]


@pytest.mark.usefixtures("no_replay")
def test_an_edition_is_final_and_changes_only_by_a_correction(tiny):
    write(tiny / "content/2020Q4/overview.md", "First text.")
    edition = publish(tiny).edition.path
    assert "DRAFT" not in pdf_text(edition) + pdf_text(tiny / "output/2020Q4") + page_text(
        tiny / "site/index.html"
    )
    manifest, before = json.loads((edition / "manifest.json").read_bytes()), fingerprint(edition)
    assert {
        "source/report.toml",
        "source/inputs/monthly.csv",
        "source/content/2020Q4/overview.md",
        "results.json",
        "site/index.html",
    } <= manifest["files"].keys()
    assert manifest["format_version"] == 1 and "pandas" in manifest["packages"]

    write(tiny / "content/2020Q4/overview.md", "Second text.")
    assert "already published" in refusal(publish, tiny)
    assert "already published" in build(tiny).warnings[0]
    assert fingerprint(edition) == before

    publish(tiny, correction="A wrong sentence.")
    assert "Second text." in pdf_text(edition) and "corrects an earlier one: A wrong sentence." in pdf_text(
        edition
    )
    assert fingerprint(edition / "superseded/1").items() <= before.items()
    assert "First text." in pdf_text(edition / "superseded/1")
    assert verify(tiny).manifest.version == 2


@pytest.mark.usefixtures("no_layout")
def test_verify_reports_altered_files_and_different_numbers(tiny):
    edition = publish(tiny).edition.path
    (tiny / "data/monthly.csv").unlink()
    assert fsr("verify", tiny).returncode == 0

    edit(edition / "tables/jfsi.csv", "\n2015-01,", "\n2015-01,9")
    (edition / "report.pdf").unlink()
    write(edition / "notes.txt", "")
    found = refusal(verify, tiny)
    assert "tables/jfsi.csv: The file has changed" in found and "but recomputing gives" in found
    assert "report.pdf: The file is missing" in found and "notes.txt" in found

    set_values(edition / "source/inputs/monthly.csv", "spread", {"2015-01": 5})
    assert "source/inputs/monthly.csv: The file has changed" in refusal(verify, tiny)


@pytest.mark.usefixtures("no_layout")
def test_a_deployment_has_no_drafts_or_inputs_and_spares_other_files(tiny, tmp_path):
    share = tmp_path / "share"
    write(share / "minutes/may.txt", "Theirs")
    write(share / "index.html", "Theirs")
    assert "will not replace it" in refusal(publish, tiny, "2020Q3", share)
    assert (share / "index.html").read_text(encoding="utf-8") == "Theirs"

    (share / "index.html").unlink()
    write(tiny / "content/2020Q4/overview.md", "Unapproved words.")
    build(tiny)
    publish(tiny, "2020Q3", share)
    assert (share / "minutes/may.txt").exists()
    assert not [path for path in share.rglob("*") if path.name in ("monthly.csv", "report.toml")]
    assert not [
        page
        for page in share.rglob("*.html")
        if "DRAFT" in page_text(page) or "Unapproved" in page_text(page)
    ]


@pytest.mark.usefixtures("no_layout")
def test_a_correction_says_when_it_changes_figures(tiny):
    publish(tiny)
    assert publish(tiny, correction="A word.").warnings == []
    set_values(tiny / "data/monthly.csv", "spread", {"2015-01": 5})
    corrected = publish(tiny, correction="Another word.")
    assert "figures differ" in corrected.warnings[0]
    assert "Another word. Some figures differ" in page_text(corrected.edition.path / "report.html")


@pytest.mark.usefixtures("no_layout")
def test_publishing_notices_a_misnamed_folder_and_an_unfinished_quarter(tiny):
    set_values(tiny / "data/monthly.csv", "spread", {"2020-12": None})
    write(tiny / "content/2020-Q4/overview.md", "Words.")
    assert "Name it 2020Q4" in refusal(publish, tiny, "2020Q4")
    (tiny / "content/2020-Q4").rename(tiny / "content/2020Q4")
    assert publish(tiny, "2020Q4").warnings == ["The JFSI ends in 2020-11, before the end of 2020Q4."]


@pytest.mark.parametrize("place", [".", "data/x", "site", "output", ".."])
def test_the_site_cannot_be_deployed_into_the_report(tiny, place):
    assert "cannot go here" in refusal(publish, tiny, to=tiny / place)


@pytest.mark.usefixtures("no_layout")
def test_publishing_fixes_a_warm_up_that_was_left_to_the_data(tmp_path):
    small = small_report.make(tmp_path / "report", only=["ciss"])
    edit(small / "data/report.toml", 'warm_up_end = "2014-12"\n', "")
    published = publish(small)
    assert any("ciss.warm_up_end" in warning for warning in published.warnings)
    assert published.edition.read("source/report.toml") == (small / "data/report.toml").read_bytes()
    assert published.edition.materials().definition.ciss.warm_up_end


@pytest.mark.parametrize(("value", "place"), [(b"9.5", "after.2020Q4"), (b"8.5", "after.2020Q4 (row 2)")])
def test_verify_compares_every_row_of_a_period(value, place):
    stored = b"period,shock,after\n2020Q4,credit,9.5\n2020Q4,yields,8.5\n2020Q4,combined,7.5\n"
    assert not list(_differences("stress_test.csv", stored, stored))
    assert list(_differences("stress_test.csv", stored, stored.replace(value, b"1.5"))) == [
        (place, f"It holds {value.decode()}, but recomputing gives 1.5.")
    ]
