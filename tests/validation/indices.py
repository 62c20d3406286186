"""The indices against those that others publish. To print the tables: python -m tests.validation.indices"""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import reporter.examples
from reporter.analysis import analyse
from reporter.assessment.signals import Signal
from reporter.commands.init import init
from reporter.econometrics import seasonal
from reporter.econometrics.trend import one_sided_trend
from reporter.errors import Problems
from reporter.folder import Folder
from reporter.indices.ciss import aggregate
from reporter.indices.compute import compute_indices
from reporter.indices.jfsi import jfsi
from reporter.inputs.loading import load
from tests.shared import SHARED_DATA
from tests.support import checked, write

CRISIS = pd.period_range("2007-07", "2009-12", freq="M")
# The authors start their covariances in another way, which takes this many months to wear off.
MONTHS_TO_SETTLE = 100
_THIN_MARKETS_LACK = re.compile(r"(?m)^(\w+_spread|implied) = .*\n")


def published(name, column):
    """A published index's monthly means."""
    series = pd.read_csv(SHARED_DATA / "published" / f"{name}.csv", index_col=0, parse_dates=True)[column]
    return series.groupby(series.index.to_period("M")).mean()


def kansas_city():
    return published("KCFSI", "KCFSI")


def ecb():
    return published("ecb_us_ciss_daily", "us_ciss")


def real_definition(name):
    text = (Path(__file__).parents[1] / "real" / f"{name}.toml").read_text(encoding="utf-8")
    return text.replace("SHARED/", f"{SHARED_DATA.as_posix()}/")


def thin(definition):
    """The rich definition without its spreads and implied volatility."""
    return _THIN_MARKETS_LACK.sub("", definition)


def stress_indices(definition, quarter, root=None):
    """The JFSI and the CISS of a definition's text. `root` is a folder that holds its data already."""
    with tempfile.TemporaryDirectory() as scratch:
        root = root or Path(scratch)
        (root / "data").mkdir(exist_ok=True)
        (root / "data/report.toml").write_text(definition, encoding="utf-8")
        problems = Problems()
        data = load(Folder(root).materials(), quarter, problems).data
        assert not problems.found, problems.found
        return compute_indices(data, only=("jfsi", "ciss"))


def correlation(ours, theirs, calm=False):
    """Over all of our months or, if `calm`, those outside the global crisis."""
    ours = ours[~ours.index.isin(CRISIS)] if calm else ours
    return ours.corr(theirs)


def clifs_errors():
    """By country, the largest difference from the index of Duprey, Klaus and Peltonen."""
    errors = {}
    for country, table in pd.read_csv(SHARED_DATA / "published/clifs_subindices.csv").groupby("country"):
        table = table.set_axis(pd.PeriodIndex(table["month"], freq="M"))
        ours = aggregate(table[["bond", "equity", "fx"]], 12, decay=0.85, centre="half", square_root=False)
        errors[country] = (ours.index - table["clifs"]).iloc[MONTHS_TO_SETTLE:].abs().max(skipna=False)
    return pd.Series(errors)


def bis_trend_errors():
    """By economy, the largest difference from the BIS's trend of credit to GDP."""
    table = pd.read_csv(SHARED_DATA / "published/bis_credit_gap.csv").set_index(["BORROWERS_CTY", "CG_DTYPE"])
    table, errors = table.filter(regex=r"^\d{4}-Q\d$"), {}
    for economy in table.index.unique(0):
        trend = one_sided_trend(table.loc[economy, "A"].dropna(), 400_000)
        theirs = table.loc[economy, "B"].dropna()
        errors[economy] = (trend[theirs.index] - theirs).abs().max()
    return pd.Series(errors)


def us_monthly():
    table = pd.read_csv(Path(reporter.examples.__file__).parent / "united-states/monthly.csv", index_col=0)
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


def _exact_rows():
    clifs, trends, money = clifs_errors(), bis_trend_errors(), us_monthly()[["M2NS", "M2SL"]]
    adjusted = seasonal.adjust(money["M2NS"])
    growth = 100 * np.log(money.assign(ours=adjusted.values)).diff()
    before, after = ((growth[name] - growth["M2SL"]).std() for name in ("M2NS", "ours"))
    yield (
        "The CISS's aggregation",
        f"The index of Duprey, Klaus and Peltonen (ECB working paper 1873), {len(clifs)} countries",
        f"Largest difference {clifs.max():.8f}, after each country's first {MONTHS_TO_SETTLE} months",
    )
    yield (
        "One-sided trend",
        f"The BIS's credit-to-GDP trends, {len(trends)} economies",
        f"Largest difference {trends.max():.5f}",
    )
    yield (
        f"Seasonal adjustment of US M2 by {adjusted.method}, {money.index[0].year} to {money.index[-1].year}",
        "The Federal Reserve's adjusted series",
        f"The sd of the gap in monthly growth falls from {before:.2f} to {after:.2f} points",
    )


def _us_rows():
    rich, official = real_definition("united-states-rich"), (kansas_city(), ecb())

    def row(definition, name, index):
        both = (f"{correlation(index, x):.2f} ({correlation(index, x, calm=True):.2f})" for x in official)
        return definition, name, index.idxmax().strftime("%B %Y"), *both

    plain = stress_indices(real_definition("united-states"), "2021Q4")
    yield row("Real US, the papers' indicators", "JFSI, equal weights", plain.jfsi.versions["equal"])
    yield row("", "JFSI, principal component", plain.jfsi.versions["pca"])
    yield row("", "JFSI, by market", plain.jfsi.versions["market"])
    fewer = jfsi(plain.jfsi.inputs.drop(columns=["equity.beta", "money.term_spread"]))
    yield row("", "JFSI, equal weights, without the beta and the term spread", fewer.index)
    yield row("", "CISS", plain.ciss.index)
    yield row("", "CISS, no square root", plain.ciss.index**2)
    for name, text in (("Rich US", rich), ("Rich US, as a thin market", thin(rich))):
        found = stress_indices(text, "2021Q4")
        yield row(f"{name}, {found.jfsi.inputs.shape[1]} indicators", "JFSI, equal weights", found.jfsi.index)
        yield row("", "CISS", found.ciss.index**0.5)
        yield row("", "CISS, no square root", found.ciss.index)
    yield row("For comparison", "KCFSI", official[0]["2000-01":"2021-12"])


def _example_rows():
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch) / "report"
        init(root, "united-states")
        text = (root / "data/report.toml").read_text(encoding="utf-8")
        longer = text.replace('since(pct(dollar), "1999-02")', "pct(dollar)")
        assert longer != text
        example, refitted = (stress_indices(each, "2018Q4", root) for each in (text, longer))
    for name, index in (
        ("JFSI, equal weights", example.jfsi.index),
        ("JFSI, with the dollar's GARCH fitted from 1988", refitted.jfsi.index),
        ("CISS", example.ciss.index),
    ):
        yield name, index.idxmax().strftime("%B %Y"), f"{correlation(index, us_monthly()['KCFSI']):.2f}"


def _jamaica_rows():
    for month, value in stress_indices(real_definition("jamaica"), "2008Q4").ciss.index.nlargest(6).items():
        yield month.strftime("%B %Y"), f"{value:.2f}"


def _track_record_rows(name):
    """As the annex of that definition's report has them. No model is estimated."""
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch) / "data/report.toml", real_definition(name))
        found = analyse(replace(checked(Path(scratch)), model_jobs={}))
    for key, signal in found.signals.items():
        if isinstance(signal, Signal):
            area, record = signal.auroc, found.records[key]
            yield (
                record.gauge.indicator.label,
                f"{area.value:.2f} ({area.lower:.2f} to {area.upper:.2f})" if signal.auroc_stands else "–",
                f"{signal.hits} of {signal.episodes}",
                f"{signal.false_alarms} of {signal.calm_quarters}",
                f"{record.regraded.mean():.0%}",
            )


def print_table(title, header, rows):
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def main():
    print_table("Against other programs", ["What", "Compared with", "Result"], _exact_rows())
    print_table(
        "US indices, 2000 to 2021; in brackets, without July 2007 to December 2009",
        ["Definition", "Index", "Peak", "With the KCFSI", "With the ECB's CISS"],
        _us_rows(),
    )
    print_table("The `united-states` example, to 2018", ["Index", "Peak", "With the KCFSI"], _example_rows())
    print_table("Real Jamaica, cut at 2008Q4: the highest months", ["Month", "CISS"], _jamaica_rows())
    scores = ["AUROC (95% interval)", "Episodes caught", "False alarms, in quarters", "Grades later changed"]
    for name in ("united-states", "jamaica"):
        print_table(f"Track record: {name}", ["Indicator", *scores], _track_record_rows(name))


if __name__ == "__main__":
    main()
