"""Adds an index by the steps in docs/architecture.md, and finds it everywhere."""

from dataclasses import dataclass

import openpyxl
import pandas as pd
import pytest

from reporter.chapter import compose
from reporter.chapter.facts.plots import Plot, history_plot
from reporter.chapter.facts.readings import Graded, graded
from reporter.indices import catalogue
from reporter.indices.description import Index, Indicator
from reporter.pipeline import build
from tests.support import grades, page_text, table, write


class FundingIndex(Index[pd.Series]):
    family = "funding"

    @classmethod
    def defined(cls, definition):
        if "spread" in definition.series:
            yield cls(Indicator("funding", "Cost of funding", theme="funding"))

    def compute(self, data):
        return data.evaluate("quarter_mean(spread)")

    def values(self, result):
        return result


@dataclass(frozen=True)
class Funding:
    now: Graded
    chart: Plot


def facts(a):
    reading = a.readings["funding"]
    return Funding(graded(reading), history_plot(a, "funding", reading))


WORDS = """# Funding

## The cost of funding [funding-cost]

{{ say.reading(now) }}

::: figure {{ chart }}
title: {{ say.history_title(now) }}
"""


@pytest.mark.usefixtures("no_layout")
def test_an_index_of_our_own_reaches_every_output(tiny):
    kinds, sections = [*catalogue.KINDS], [*compose.SECTIONS]
    catalogue.KINDS.append(FundingIndex)
    compose.SECTIONS.insert(3, compose.Plan("funding", "01b-funding", facts))
    write(tiny / "templates/chapter/funding.md.j2", WORDS)
    try:
        built = build(tiny)
    finally:
        catalogue.KINDS[:], compose.SECTIONS[:] = kinds, sections

    value = pd.read_csv(tiny / "data/monthly.csv")["spread"].iloc[-3:].mean()
    row = grades(built.output)["funding"]
    assert row["value"] == pytest.approx(value) and 1 <= row["grade"] <= 5
    assert f"Funding Cost of funding 2020Q4 {value:.2f}" in page_text(built.site / "index.html")
    assert f"{value:.2f} in 2020Q4" in page_text(built.site / "01b-funding.html")
    book = openpyxl.load_workbook(built.output / "data.xlsx", read_only=True)
    assert list(book["Funding"].values)[-1][1] == pytest.approx(value)
    assert "Cost of funding" in [cells[0] for cells in book["Grades"].values]
    assert table(built.output, "track_record")["funding"].iloc[-1] == pytest.approx(value)
    assert "Cost of funding 2012Q1" in page_text(built.site / "08-track-record.html")
