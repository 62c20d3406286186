"""The cache and the extra processes change how long a build takes, and nothing else."""

import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import reporter
from reporter.folder import Folder
from reporter.outputs import documents
from reporter.pipeline import build, compute
from reporter.storage import cache
from reporter.toolkit.bundle import bundled
from reporter.toolkit.workers import Workers
from tests.support import (
    define,
    edit,
    fingerprint,
    grades,
    html_as_pdf,
    output,
    page_text,
    refusal,
    set_values,
    write,
)

COMPUTE = """import sys, pathlib, reporter.pipeline as p
p.latest_quarter(p.Folder(pathlib.Path(sys.argv[1])), p.Workers(), p.silent)"""


def computed(root):
    """The files, and whether they came from the cache."""
    steps, folder = [], Folder(root)
    files = compute(folder, folder.materials, None, Workers(), steps.append)[1]
    return files, "reused" in steps[0]


def outputs(root):
    """The email's parts are divided by a random mark."""
    return fingerprint(output(root)) | {"summary.eml": None}, fingerprint(root / "site")


def test_fresh_cached_and_parallel_builds_are_the_same(small, monkeypatch):
    monkeypatch.setattr(documents, "to_pdf", html_as_pdf)
    define(
        small,
        '[models]\ngrowth = "capital -'
        ' 10"\n[models.threshold_var]\n[models.afsi_forecast]\n[models.markov_switching]',
    )
    build(small)
    fresh = outputs(small)
    assert computed(small)[1]
    build(small)
    assert outputs(small) == fresh
    shutil.rmtree(small / ".fsr")
    build(small, workers=2)
    assert outputs(small) == fresh


@pytest.mark.usefixtures("no_replay")
def test_a_change_to_the_data_is_seen_though_its_size_and_time_are_the_same(tiny):
    path = tiny / "data/monthly.csv"
    set_values(path, "spread", {"2020-12": 1.1})
    before, stamp = computed(tiny)[0], path.stat()
    set_values(path, "spread", {"2020-12": 9.1})
    os.utime(path, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert computed(tiny)[0]["results.json"] != before["results.json"]


@pytest.mark.usefixtures("no_layout")
@pytest.mark.usefixtures("no_replay")
def test_a_changed_definition_override_template_or_library_is_never_served_stale(tiny, monkeypatch):
    build(tiny)
    edit(tiny / "data/report.toml", "Testland", "Newland")
    write(tiny / "templates/sections/glossary.md.j2", "# Our terms\n\nFor {{ report.country }}.")
    assert "Our terms For Newland." in page_text(build(tiny).output / "report.html")
    write(tiny / "content/2020Q4/grades.toml", 'jfsi = { grade = 5, reason = "Judgement." }')
    assert grades(build(tiny).output)["jfsi"]["grade"] == 5
    write(tiny / "templates/sections/glossary.md.j2", "# Our terms\n\n{{ report.contry }}")
    assert "templates/sections/glossary.md.j2, line 3" in refusal(build, tiny)
    assert computed(tiny)[1]
    monkeypatch.setattr(cache, "package_versions", lambda: {"pandas": "99"})
    assert not computed(tiny)[1]


@pytest.mark.usefixtures("no_layout")
def test_changed_code_is_never_served_stale(tiny, tmp_path):
    copy = tmp_path / "copy"
    shutil.copytree(Path(reporter.__file__).parent, copy / "reporter")
    shutil.copytree(bundled() / "templates", copy / "templates")
    shutil.copy(bundled() / "mkdocs.yml", copy)
    build(tiny)
    edit(copy / "reporter/assessment/verdicts/stress.py", 'term("names.stress_verdict")', '"Market strain"')
    subprocess.run([sys.executable, "-c", COMPUTE, tiny], cwd=copy, check=True)
    assert any(b"Market strain" in path.read_bytes() for path in tiny.glob(".fsr/cache/*/chapter.json"))


@pytest.mark.usefixtures("no_layout")
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("results.json", b"{}"),
        ("charts/jfsi.svg", None),
        ("index.json", b"\xff"),
        ("index.json", b"[]"),
        ("index.json", b'{"files": [], "quarter": 1}'),
    ],
)
@pytest.mark.usefixtures("no_replay")
def test_a_damaged_cache_is_rebuilt(tiny, name, content):
    good, path = computed(tiny)[0], next((tiny / ".fsr/cache").iterdir()) / name
    path.unlink() if content is None else path.write_bytes(content)
    assert computed(tiny) == (good, False)
    assert computed(tiny) == (good, True)


def test_workers_share_the_jobs_and_pass_errors_back():
    with Workers(2) as pool:
        while set(pool.run(dict.fromkeys(range(5000), os.getpid)).values()) == {os.getpid()}:
            assert pool._children[0][0].is_alive()
        with pytest.raises(ZeroDivisionError):
            pool.run({number: partial(divmod, 1, 0) for number in range(50)})
