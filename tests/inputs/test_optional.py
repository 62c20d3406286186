"""Whatever needs an absent optional series is left out, as if it had been deleted by hand."""

import random
import tomllib

import pandas as pd
import pytest

from reporter.commands.settle import settle_dates
from reporter.definition.links import cross_check
from reporter.definition.pruning import prune
from reporter.definition.report import Definition
from reporter.folder import Folder
from reporter.inputs.dataset import formula_inputs, formula_problems
from reporter.toolkit.bundle import bundled
from tests import small_report
from tests.support import checked, cut_files, define, edit, refusal, set_values

pytestmark = pytest.mark.usefixtures("no_replay")

EXAMPLE = Definition.model_validate(
    tomllib.loads((bundled() / "data/report.toml").read_text(encoding="utf-8"))
)
INPUTS = formula_inputs(EXAMPLE)


def make_optional(root, name):
    edit(root / "data/report.toml", f"\n{name} = {{ file", f"\n{name} = {{ optional = true, file")


def empty(root, name, last="2020-12"):
    set_values(root / "data/monthly.csv", name, {str(m): None for m in small_report.MONTHS if str(m) <= last})


def test_the_indices_are_those_of_a_definition_cut_by_hand(small, tmp_path):
    make_optional(small, "spread")
    empty(small, "spread")
    edit(
        small / "data/report.toml", "[ciss]", '[ciss]\nwithout = "money"\nweights = { money = 2, equity = 1 }'
    )
    by_hand = small_report.make(tmp_path / "by-hand")
    for index in ("jfsi", "ciss"):
        market = f'[{index}.markets.money]\nspread = {{ formula = "spread", label = "Money-market spread" }}'
        edit(by_hand / "data/report.toml", market, "")
    found, expected = checked(small), checked(by_hand)
    assert found.gauges.keys() == expected.gauges.keys()
    for name, gauge in expected.gauges.items():
        pd.testing.assert_series_equal(found.gauges[name].values, gauge.values)
    assert list(found.data.left_out.series) == ["spread"] and "spread" not in found.raw
    assert [(each.place, each.kind, each.lacks) for each in found.data.left_out.outermost] == [
        ("jfsi.markets.money", "group", ("spread",)),
        ("ciss.markets.money", "group", ("spread",)),
    ]


def test_only_an_optional_series_with_no_value_at_all_is_absent(tiny):
    set_values(tiny / "data/monthly.csv", "spread", {"2016-07": None})
    make_optional(tiny, "spread")
    assert "no value for 2016-07" in refusal(checked, tiny)
    edit(tiny / "data/report.toml", 'column = "spread"', 'column = "spraed"')
    assert 'Did you mean "spread"? It is named in data/report.toml, line 14.' in refusal(checked, tiny)
    empty(tiny, "dollar")
    assert '"dollar" has no values' in refusal(checked, tiny)


def test_a_series_that_starts_after_the_quarter_was_absent_then(tiny):
    make_optional(tiny, "spread")
    empty(tiny, "spread", last="2016-12")
    assert list(checked(tiny, "2016Q4").data.left_out.series) == ["spread"]
    assert not checked(tiny).data.left_out.series


def test_with_no_index_left_there_is_one_problem(tiny):
    for name in ("spread", "shares", "dollar"):
        make_optional(tiny, name)
        empty(tiny, name)
    assert refusal(checked, tiny).endswith(
        "3 optional series have no values. To make one, fill in spread or shares or dollar in monthly.csv."
    )


@pytest.mark.parametrize(
    ("absent", "gone", "kept"),
    [
        (
            "real_gdp",
            {"models.growth", "models.threshold_var", "models.growth_at_risk"},
            "models.ciss_forecast",
        ),
        ("deposit_rate", {"models.growth_regression.drivers.spread"}, "models.growth_regression"),
        ("house_prices", {"credit_gap.real_house_prices"}, "credit_gap.household_credit"),
        ("bonds", {"banks.bonds", "banks.bond_duration"}, "banks.capital"),
        ("bad_loans", {"banks", "models.vecm_npl", "afsi.groups.soundness.npl"}, "models.vecm_zscore"),
        ("household_npl household_debt", {"composites.chs", "models.vecm_zscore"}, "composites.ccs"),
        ("operating_income", {"absorption.nim"}, "models.absorption_lead_lag"),
    ],
)
def test_what_goes_with_a_series_of_the_example(absent, gone, kept):
    definition, left_out = prune(EXAMPLE, absent.split(), INPUTS)
    assert gone <= {each.place for each in left_out.outermost}
    assert not any(map(definition.has, gone)) and definition.has(kept)


def test_a_table_lacks_only_what_it_cannot_do_without():
    left_out = prune(EXAMPLE, ["bad_loans", "bonds"], INPUTS)[1]
    assert [each.lacks for each in left_out.places if each.place == "banks"] == [("bad_loans",)]


def test_whatever_is_absent_a_valid_definition_is_left_and_every_loss_has_its_cause():
    rng = random.Random(1)
    for _ in range(60):
        absent = rng.sample(list(EXAMPLE.series), rng.randrange(1, len(EXAMPLE.series)))
        definition, left_out = prune(EXAMPLE, absent, INPUTS)
        Definition.model_validate(definition.model_dump(exclude_none=True))
        assert not definition.index_places() or not cross_check(definition) + formula_problems(definition)
        assert all(each.lacks and set(each.lacks) <= set(absent) for each in left_out.places)
        listed = tuple(f"{each.place}." for each in left_out.places)
        for place in EXAMPLE.all_formulas().keys() - definition.all_formulas().keys():
            assert f"{place}.".startswith(("formulas.", *listed))


@pytest.mark.parametrize("heading", ["[ciss]\n", ""])
def test_the_warm_up_is_three_years_until_it_is_settled(small, heading):
    path, data = small / "data/report.toml", small / "data/monthly.csv"
    edit(path, '[ciss]\nwarm_up_end = "2014-12"\n', heading)
    edit(path, "cmax(shares, 3)", "shares")
    define(small, "# A comment")
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert checked(small).data.definition.ciss.warm_up_end == "2014-12"
    longer = data.read_bytes()
    cut_files(small, "2020Q4", first="2013Q1")
    assert settle_dates(Folder(small), "2014Q4") == []
    assert "2015-12" in settle_dates(Folder(small), "2020Q4")[0]
    data.write_bytes(longer)
    assert checked(small).data.definition.ciss.warm_up_end == "2015-12"
    assert path.read_bytes().endswith(b"# A comment\r\n")
