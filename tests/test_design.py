"""What holds of the code as a whole, and how a model, a verdict and a section are added to it."""

import ast
from collections import Counter
from dataclasses import dataclass
from graphlib import TopologicalSorter

import grimp
import pandas as pd
import pytest

import reporter
from reporter.assessment.gauges import Gauge
from reporter.assessment.verdicts.catalogue import VERDICTS
from reporter.assessment.verdicts.verdict import Verdict, VerdictRule
from reporter.chapter.compose import SECTIONS, Plan
from reporter.chapter.facts.readings import Graded, graded
from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.indices.description import DataTable, FixedScale, Indicator
from reporter.models.catalogue import MODELS
from reporter.models.description import Model
from reporter.toolkit.bundle import bundled
from tests.support import message_of, page_text, results, table, write


@dataclass(frozen=True)
class Persistence:
    history: pd.Series
    correlation: float


def plan_persistence(settings, feed, place):
    index = feed.index("jfsi")
    return lambda: Persistence(index, index.autocorr())


PERSISTENCE = Model(
    "persistence",
    plan_persistence,
    needs=("jfsi",),
    tables=lambda name, it: [DataTable(name, it.history.to_frame("index"), "Persistence", "", ("jfsi",))],
    figures=lambda it: {"correlation": it.correlation},
    facts=lambda it: {"correlation": it.correlation},
)


def funding_verdict(data, evidence):
    indicator = Indicator("funding", "Funding verdict", scale=FixedScale((-4, -3, -2, 9)))
    spread = data.evaluate("quarter_mean(spread)")
    return Verdict(Gauge(indicator, spread), spread.to_frame("spread"))


@dataclass(frozen=True)
class Funding:
    now: Graded


TEMPLATES = {
    "model-persistence": "## Persistence [persistence]\n\nMonths correlate {{ it.correlation|number(3) }}.",
    "funding-tile": '::: tile funding\ntopic: Funding\n{{ say.grade_lines(now, "The risk") }}\n'
    "statement: Money was dear.\nlink: funding",
    "funding": "# Funding\n\n{{ say.reading(now) }}",
}


@pytest.fixture
def registries():
    kept = [(each, list(each)) for each in (MODELS, VERDICTS, SECTIONS)]
    yield
    for each, before in kept:
        each[:] = before


@pytest.mark.usefixtures("no_layout", "registries")
def test_a_model_a_verdict_and_a_section_each_take_a_module_a_template_and_a_line(tiny):
    MODELS.append(PERSISTENCE)
    VERDICTS.append(VerdictRule("funding", funding_verdict))
    SECTIONS.insert(3, Plan("funding", "01b-funding", lambda a: Funding(graded(a.verdicts["funding"]))))
    for name, text in TEMPLATES.items():
        write(tiny / f"templates/chapter/{name}.md.j2", text)
    publish(tiny, "2020Q3")
    write(tiny / "content/2020Q4/risks.md", "{{ persistence.correlation }}; {{ verdicts.funding.grade }}.")
    write(tiny / "content/2020Q4/grades.toml", '[verdicts.funding]\ngrade = 5\nreason = "Worse to come."')
    out = publish(tiny).edition.path

    correlation = table(out, "jfsi").iloc[:, 0].autocorr()
    assert f"Months correlate {correlation:.3f}".replace("-", "−") in page_text(out / "site/07-models.html")
    assert f"{correlation:.2f}; 5.".replace("-", "−") in page_text(out / "site/index.html")
    assert results(out)["models"]["persistence"]["status"] == "estimated" and len(table(out, "persistence"))

    spread = pd.read_csv(tiny / "data/monthly.csv")["spread"].iloc[-3:].mean()
    row = results(out)["verdicts"][-1]
    assert (row["id"], row["computed_grade"], row["value"]) == ("funding", 4, pytest.approx(spread))
    assert table(out, "verdicts")["funding_grade"].eq(4).all() and len(
        table(out, "revisions_verdicts_funding")
    )
    email = message_of((out / "summary.eml").read_bytes())
    assert "funding verdict is grade 5" in email["Subject"].lower()
    assert "Money was dear." in email.get_body(("plain",)).get_content()
    assert f"Funding verdict 2020Q4 {spread:.2f}" in page_text(out / "site/index.html")
    assert f"{spread:.2f} in 2020Q4" in page_text(out / "site/01b-funding.html")
    assert verify(tiny).quarter == "2020Q4"


def test_no_import_runs_in_a_circle():
    graph = grimp.build_graph(reporter.__name__, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_bytes()) for path in (bundled() / "reporter").rglob("*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert len(names) > 200 and [name for name, count in names.items() if count > 1] == []
