"""Ordinary least squares with a constant, and the diagnostics that go with every such model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from reporter.econometrics import diagnostics
from reporter.econometrics.least_squares import (
    LEVEL,
    NEGLIGIBLE,
    NotComputed,
    Solution,
    Statistic,
    f_test,
    on_calendar,
    require_observations,
    solve,
    varies,
)
from reporter.econometrics.unit_roots import UnitRoots, unit_roots
from reporter.errors import NotEstimated

CONSTANT = "Constant"
MIN_DEGREES_OF_FREEDOM = 10


@dataclass(frozen=True)
class Diagnostics:
    """A test that rejects is a test failed. `vif` has a value for each regressor but the constant."""

    durbin_watson: float
    breusch_godfrey: Statistic | NotComputed
    breusch_pagan: Statistic | NotComputed
    white: Statistic | NotComputed
    reset: Statistic | NotComputed
    jarque_bera: Statistic
    vif: pd.Series


@dataclass(frozen=True)
class OlsFit:
    """A regression on the periods in `residuals.index`.

    `coefficients` has a row for CONSTANT and then each regressor, with the columns estimate,
    standard_error, t, p_value, lower and upper (a 95% interval). These, `covariance` and `f` use White's
    HC1 covariance when `robust`. `descriptives` and `unit_roots` hold y and then each regressor.
    """

    name: str
    coefficients: pd.DataFrame
    covariance: pd.DataFrame
    robust: bool
    fitted: pd.Series
    residuals: pd.Series
    r_squared: float
    adjusted_r_squared: float
    residual_sd: float
    f: Statistic | NotComputed
    diagnostics: Diagnostics
    descriptives: pd.DataFrame
    unit_roots: dict[str, UnitRoots]
    residual_unit_roots: UnitRoots

    @property
    def observations(self) -> int:
        return len(self.residuals)

    def joint_test(self, labels: list[str]) -> Statistic | NotComputed:
        """The F test that these coefficients are all 0."""
        return _wald_test(self.coefficients, self.covariance, labels, self.observations)


def fit_ols(y: pd.Series, x: pd.DataFrame, robust: bool = False) -> OlsFit:
    """Regress y on a constant and the columns of x, which are aligned on their PeriodIndex.

    A period with any value missing is left out. The labels are y's name and x's column names, which must
    differ and may appear in a NotEstimated message, so they should be fit for a reader.
    """
    name = "Dependent variable" if y.name is None else str(y.name)
    labels = [str(label) for label in x.columns]
    if not labels or len({name, CONSTANT, *labels}) < len(labels) + 2:
        raise ValueError(f"A regression needs regressors with distinct labels, not {[name, *labels]}.")
    calendar = on_calendar(pd.concat([y, x], axis=1).set_axis([name, *labels], axis=1))
    data = calendar.dropna()
    n, m = data.shape
    require_observations(n, m + MIN_DEGREES_OF_FREEDOM)
    if not (calendar[name].notna() & calendar[name].shift().notna()).any():
        raise NotEstimated("The model's variables are never all available for two periods running.")
    for label, column in data.items():
        if not varies(column.to_numpy()):
            raise NotEstimated(f'"{label}" never changes in the periods that the model covers.')

    outcome = data[name].to_numpy()
    design = np.column_stack([np.ones(n), data[labels]])
    fit = solve(outcome, design)
    terms = [CONSTANT, *labels]
    covariance = pd.DataFrame(_covariance(fit, design, robust), index=terms, columns=terms)
    coefficients = coefficient_table(fit.coefficients, np.sqrt(np.diag(covariance)), terms, n - m)
    residuals = pd.Series(fit.residuals, index=data.index, name=name)
    unexplained = float(fit.residuals.var() / outcome.var())
    return OlsFit(
        name=name,
        coefficients=coefficients,
        covariance=covariance,
        robust=robust,
        fitted=data[name] - residuals,
        residuals=residuals,
        r_squared=1 - unexplained,
        adjusted_r_squared=1 - unexplained * (n - 1) / (n - m),
        residual_sd=float(fit.residuals.std(ddof=m)),
        f=_wald_test(coefficients, covariance, labels, n),
        diagnostics=_diagnose(calendar, residuals, design),
        descriptives=diagnostics.describe(data),
        unit_roots={label: unit_roots(data[label]) for label in [name, *labels]},
        residual_unit_roots=unit_roots(residuals),
    )


def coefficient_table(
    estimates: np.ndarray, errors: np.ndarray, labels: list[str] | pd.Index, degrees_of_freedom: float
) -> pd.DataFrame:
    """The columns estimate, standard_error, t, p_value, lower and upper (95%), from Student's t."""
    margin = stdtrit(degrees_of_freedom, 1 - LEVEL / 2) * errors
    columns = {
        "estimate": estimates,
        "standard_error": errors,
        "t": estimates / errors,
        "p_value": 2 * stdtr(degrees_of_freedom, -np.abs(estimates / errors)),
        "lower": estimates - margin,
        "upper": estimates + margin,
    }
    return pd.DataFrame(columns, index=labels)


def lag_label(name: object, lag: int) -> str:
    """The label of a lagged regressor: "Inflation (lag 4)", or the bare name at lag 0."""
    return f"{name} (lag {lag})" if lag else str(name)


def _covariance(fit: Solution, design: np.ndarray, robust: bool) -> np.ndarray:
    n, m = design.shape
    if not robust:
        return fit.inverse * (fit.residuals @ fit.residuals) / (n - m)
    influence = (design * fit.residuals[:, None]) @ fit.inverse
    return influence.T @ influence * n / (n - m)


def _wald_test(
    coefficients: pd.DataFrame, covariance: pd.DataFrame, labels: list[str], observations: int
) -> Statistic | NotComputed:
    t, errors = coefficients.loc[labels, ["t", "standard_error"]].to_numpy().T
    correlation = covariance.loc[labels, labels].to_numpy() / np.outer(errors, errors)
    if np.linalg.eigvalsh(correlation)[0] < NEGLIGIBLE**1.5:
        return NotComputed("Some coefficients rest on a single observation, so they have no joint test.")
    value = t @ np.linalg.solve(correlation, t) / len(labels)
    return f_test(value, len(labels), observations - len(coefficients))


def _diagnose(calendar: pd.DataFrame, residuals: pd.Series, design: np.ndarray) -> Diagnostics:
    data = calendar.dropna()
    errors, spaced_errors = residuals.to_numpy(), residuals.reindex(calendar.index).to_numpy()
    spaced_design = np.column_stack([np.ones(len(calendar)), calendar.iloc[:, 1:]])
    return Diagnostics(
        durbin_watson=diagnostics.durbin_watson(spaced_errors),
        breusch_godfrey=diagnostics.breusch_godfrey(spaced_errors, spaced_design),
        breusch_pagan=diagnostics.breusch_pagan(errors, design),
        white=diagnostics.white(errors, design),
        reset=diagnostics.reset(errors, design, data.iloc[:, 0].to_numpy() - errors),
        jarque_bera=diagnostics.jarque_bera(errors),
        vif=diagnostics.variance_inflation(data.iloc[:, 1:]),
    )
