"""The models on placebo, planted and real data. To print the tables: python -m tests.validation.models"""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

from reporter.analysis import check
from reporter.econometrics.forecast import Driver
from reporter.econometrics.least_squares import NotComputed
from reporter.errors import Problems
from reporter.folder import Folder
from reporter.models import findings
from reporter.models.catalogue import plan_models
from reporter.models.feed import Feed
from reporter.models.forecasts import index_forecast
from reporter.toolkit.periods import by_quarter
from tests.models.support import effect, finding
from tests.validation.indices import real_definition

SAMPLES, PLANTED_SAMPLES = 200, 50
PLANTED = 1.0
"""Growth falls by this many of its standard deviations for each one by which stress was above its mean."""

LAST_ORDINARY_QUARTER = "2019Q4"
"""The pandemic's fall and rebound would hide how persistent growth is."""

COUNTRIES = {"jamaica": "Jamaica", "united-states": "United States"}


@dataclass(frozen=True)
class MadeUp(Feed):
    """The real indices and drivers, beside made-up growth, activity and banks' health."""

    seed: int = 0
    planted: float = 0.0

    def growth(self, beside):
        return self._like(super().growth(beside), "growth", beside)

    def series(self, formula, place, code, first, ahead=False):
        real, results = super().series(formula, place, code, first, ahead), self.indices.results
        if ".activity." in place and formula.startswith("pct("):
            return self._like(real, place, [*self.indices.absorption.values()][-1].table["ratio_1"])
        return self._like(real, place, results["chs"].index.diff()) if "vecm" in place else real

    def _like(self, real, place, stress):
        """An AR(2) with the real series' mean, persistence and shock size, less any planted effect."""
        ordinary = real[:LAST_ORDINARY_QUARTER]
        fit = AutoReg(ordinary.to_numpy(), 2).fit()
        rng = np.random.default_rng([self.seed, *place.encode()])
        noise = lfilter([1], [1, *-fit.params[1:]], rng.normal(0, fit.sigma2**0.5, len(real) + 40))[40:]
        stress = by_quarter(stress.dropna())
        excess = ((stress - stress.mean()) / stress.std()).clip(lower=0)
        felt = excess.set_axis(excess.index + 1).reindex(real.index, fill_value=0)
        if "vecm" in place:
            felt = lfilter([1], [1, *-fit.params[1:]], felt) * fit.sigma2**0.5 / ordinary.std()
        return pd.Series(
            ordinary.mean() + noise - self.planted * ordinary.std() * felt, real.index, name=real.name
        )


def claims(models):
    """For each kind of finding that these results could give: 1 for a rise, -1 for a fall, or 0 for none."""
    found, signs = {}, {"up": 1, "down": -1, "none": 0}

    def any_of(effects):
        return signs[min(effects, key=lambda effect: (effect.way == "none", effect.p_value)).way]

    for model, result in models.items():
        missing = isinstance(result, NotComputed)
        if (said := finding(model, result)) is not None:
            found[model] = {"faster": 1, "slower": -1, "none": 0}[said]
        if model.endswith("switching"):
            found[f"{model}: regimes"] = -int(not missing and not findings.regime_fault(result.regimes))
        elif missing:
            continue
        elif model == "threshold_var":
            effects = findings.var_effects(result)
            found[f"{model}: a threshold"] = -int("high" in effects)
            if "after" in effects:
                found[f"{model}: either side of the date"] = any_of([effects["before"], effects["after"]])
        elif model == "absorption_lead_lag":
            found[model] = any_of(effect for _, effect in findings.lead_effects(result))
        elif model == "growth_at_risk":
            found[model] = any_of(findings.tail_effects(result).values())
            found[f"{model}: on the overview"] = -int(bool(findings.proven_horizons(result)))
        elif model.startswith("vecm"):
            found[model] = any_of(findings.health_effects(result).values())
    return found


def study(checked, samples, planted=0.0, leave_out=("forecast",)):
    """A row for each sample and a column for each kind of finding."""
    rows = []
    for seed in range(samples):
        jobs = plan_models(MadeUp(checked.data, checked.indices, seed, planted), Problems())
        rows.append(claims({name: job() for name, job in jobs.items() if not name.endswith(leave_out)}))
    return pd.DataFrame(rows).fillna(0)


def forecast_study(samples, persistence, planted=0.0, quarters=60):
    """How often a four-quarter forecast of an AR(1) counts as proven. A `planted` driver leads it by a year.

    With none, the equation has one lag alone. That is the hardest case, being closest to the simple rules.
    """
    proven, periods = [], pd.period_range("2000Q1", periods=quarters, freq="Q")
    for seed in range(samples):
        shocks, early = np.random.default_rng(seed).standard_normal((2, quarters))
        values = lfilter([1], [1, -persistence], shocks + planted * np.roll(early, 4))
        drivers = [Driver(pd.Series(early, periods, name="Driver"), (4,))] if planted else []
        index = pd.Series(0.5 + 0.01 * values, periods, name="Index")
        proven.append(findings.proven_forecast(index_forecast(index, [1], drivers, 4)))
    return np.mean(proven)


def print_forecast_study():
    shares = {
        "White noise": forecast_study(SAMPLES, 0.0),
        "Random walk": forecast_study(SAMPLES, 1.0),
        "A driver explains half the variance": forecast_study(PLANTED_SAMPLES, 0.0, PLANTED),
    }
    _print("Forecasts that count as proven", {"Share": {kind: f"{s:.1%}" for kind, s in shares.items()}})


def real(name, models=""):
    """A real definition's data and indices. `models` are further lines for its [models] table."""
    with tempfile.TemporaryDirectory() as scratch:
        (Path(scratch) / "data").mkdir()
        text = real_definition(name).replace("\n[models]\n", f"\n[models]\n{models}\n")
        (Path(scratch) / "data/report.toml").write_text(text, encoding="utf-8")
        return check(Folder(Path(scratch)).materials())


def _print(title, columns):
    table = pd.DataFrame(columns).fillna("")
    rows = [["", *table.columns], ["---"] * (1 + table.shape[1]), *table.reset_index().to_numpy()]
    print(f"\n### {title}\n", *(f"| {' | '.join(map(str, row))} |" for row in rows), sep="\n", flush=True)


def _real_findings(models):
    cells = {}
    for model, result in models.items():
        if isinstance(result, NotComputed):
            cells[model] = "not estimated"
        elif said := finding(model, result):
            cells[model] = f"{said} (p = {effect(model, result).p_value:.3f})"
            if model.endswith("switching"):
                cells[f"{model}: regimes"] = findings.regime_fault(result.regimes) or "supported"
        elif model.startswith("vecm"):
            effects = findings.health_effects(result).items()
            cells[model] = (
                ", ".join(f"{e.way} with {name}" for name, e in effects if e.way != "none") or "none"
            )
    return cells


def _real_records(models):
    cells = {}
    for model, result in models.items():
        if model.endswith("forecast") and not isinstance(getattr(result, "record", result), NotComputed):
            score = result.record.at_horizon
            cells[f"{model}: equation, no change, mean"] = (
                f"{score.rmse:.4f}, {score.no_change_rmse:.4f}, {score.mean_rmse:.4f}"
            )
            cells[f"{model}: in the 90% band"] = f"{score.coverage:.0%} of {len(score.table)}"
            cells[f"{model}: on the overview"] = findings.proven_forecast(result)
    at_risk = models["growth_at_risk"]
    for horizon, tail in findings.tail_effects(at_risk).items():
        breached, name = at_risk.fits[horizon].breached, f"growth_at_risk, {horizon}"
        cells[f"{name}: effect of stress"] = f"{tail.estimate:.1f} (p = {tail.p_value:.3f})"
        cells[f"{name}: breaches"] = f"{breached.sum()} of {len(breached)}"
        cells[f"{name}: on the overview"] = horizon in findings.proven_horizons(at_risk)
    return cells


def main():
    data = {label: real(name) for name, label in COUNTRIES.items()}
    with_hole = data | {"United States without 2020": real("united-states", 'exclude = ["2020"]')}
    results = {label: {name: job() for name, job in c.model_jobs.items()} for label, c in with_hole.items()}
    _print("Findings on real data", {label: _real_findings(models) for label, models in results.items()})
    _print("Out of sample", {label: _real_records(models) for label, models in results.items()})

    shares = {}
    for label, checked in data.items():
        shares[f"{label}, placebo"] = (study(checked, SAMPLES) != 0).mean().map("{:.1%}".format)
        shares[f"{label}, planted"] = (
            (study(checked, PLANTED_SAMPLES, PLANTED) < 0).mean().map("{:.0%}".format)
        )
    _print(f"Findings in {SAMPLES} placebo and {PLANTED_SAMPLES} planted samples", shares)
    print_forecast_study()


if __name__ == "__main__":
    main()
