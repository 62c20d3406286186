"""Tables of the VARs and the two switching models."""

from collections.abc import Mapping

from reporter.chapter.annexes.statistics import COEFFICIENTS, coefficient_rows, result_of
from reporter.chapter.parts import Cell, Table
from reporter.chapter.sections.real_economy import regime_vars
from reporter.chapter.words import number, p_value, per_cent, rounded, span, when
from reporter.econometrics.kim import SwitchingVar
from reporter.econometrics.markov import MarkovRegression
from reporter.econometrics.regimes import Regimes
from reporter.econometrics.var import Var
from reporter.models.regimes import StressVars

_REGIMES = {"low": "Lower stress", "high": "Higher stress"}


def threshold_tables(result: StressVars) -> list[Table]:
    tables = []
    if tests := result.model.tests:
        rows: list[list[Cell]] = [
            [
                str(t.delay),
                number(t.statistic.value),
                str(t.statistic.degrees_of_freedom[0]),
                p_value(t.statistic.p_value),
                p_value(t.adjusted_p_value),
            ]
            for t in tests
        ]
        header = ["Delay, months", "C(d)", "Degrees of freedom", "p", "p times the delays tried"]
        tables.append(Table(name="tsay", title="Tsay’s test for a threshold", header=header, rows=rows))
    return [*tables, var_table("regime_vars", "VARs of growth and stress", regime_vars(result))]


def var_table(name: str, title: str, models: Mapping[str, Var]) -> Table:
    growth, stress = next(iter(models.values())).coefficients.columns

    def column(var: Var) -> dict[str, str]:
        shares = var.decomposition
        return {
            "Months": str(var.observations),
            "Lags": str(var.lags),
            f"Mean {stress}": number(var.means[stress]),
            "Mean growth, per cent": number(var.means[growth]),
            "Correlation": number(var.correlation.iloc[0, 1]),
            f"Granger test: {stress} to growth": result_of(var.granger[stress, growth].chi_square),
            f"Granger test: growth to {stress}": result_of(var.granger[growth, stress].chi_square),
            **{
                f"Growth’s variance due to the {stress}, month {step}": per_cent(shares[growth, stress][step])
                for step in (3, 12, 24)
            },
            f"The {stress}’s variance due to growth, month 12": per_cent(shares[stress, growth][12]),
            "Largest inverse root": number(var.roots["modulus"].max()),
        }

    columns = [column(var) for var in models.values()]
    rows: list[list[Cell]] = [[label, *(each[label] for each in columns)] for label in columns[0]]
    unit = "Chi-square tests with p-values in brackets; Cholesky ordering with growth first"
    return Table(name=name, title=title, unit=unit, header=["Statistic", *models], rows=rows)


def markov_tables(result: MarkovRegression) -> list[Table]:
    rows = [
        *coefficient_rows(
            result.intercepts, {key: f"Intercept, {name.lower()}" for key, name in _REGIMES.items()}
        ),
        *coefficient_rows(
            result.slopes, {key: f"Slope on stress, {name.lower()}" for key, name in _REGIMES.items()}
        ),
    ]
    variances = {"Variance": [_variance(result.variances[key], result.on_floor[key]) for key in _REGIMES]}
    return [
        Table(
            name="markov_coefficients",
            title="Switching regression: coefficients",
            unit=(
                f"Real GDP growth, {span(result.regimes.smoothed.index)}; log-likelihood"
                f" {number(result.log_likelihood, 1)}"
            ),
            header=COEFFICIENTS,
            rows=rows,
            note=(
                f"Test of equal slopes: {result_of(result.equal_slopes)}. Each standard error is the larger"
                " of the Hessian’s and Newey and West’s."
            ),
        ),
        _regime_table("markov_regimes", "Switching regression: regimes", result.regimes, variances),
    ]


def state_space_tables(result: SwitchingVar) -> list[Table]:
    latest, errors = result.coefficients.iloc[-1], result.standard_errors.iloc[-1]
    rows: list[list[Cell]] = [
        [
            equation.capitalize(),
            *(
                f"{number(value)} ({number(errors[equation][term])})"
                for term, value in latest[equation].items()
            ),
            number(drift, 5),
        ]
        for equation, drift in result.drift_variances.items()
    ]
    variances = {
        f"Variance, {name}": [
            _variance(result.variances.loc[key, name], result.on_floor.loc[key, name]) for key in _REGIMES
        ]
        for name in result.variances
    }
    return [
        Table(
            name="drifting_coefficients",
            title=f"Switching VAR: coefficients in {when(latest.name)}",
            unit=(
                f"Standardised data, {span(result.coefficients.index)}; standard errors in brackets;"
                f" log-likelihood {number(result.log_likelihood, 1)}"
            ),
            header=["Equation", *(term.capitalize() for term in latest["growth"].index), "Drift variance"],
            rows=rows,
        ),
        _regime_table("drifting_regimes", "Switching VAR: regimes", result.regimes, variances),
    ]


def _variance(value: float, on_floor: bool) -> str:
    return rounded(value) + (" (floor)" if on_floor else "")


def _regime_table(name: str, title: str, regimes: Regimes, more: Mapping[str, list[str]]) -> Table:
    rows: list[list[Cell]] = [
        [
            _REGIMES[key],
            per_cent(row["share"]),
            per_cent(row["stay"]),
            number(row["duration"], 0),
            number(row["mean_growth"]),
            number(row["mean_stress"]),
            *(cells[place] for cells in more.values()),
        ]
        for place, (key, row) in enumerate(regimes.summary.iterrows())
    ]
    header = [
        "Regime",
        "Share of months",
        "Chance of lasting",
        "Months it lasts",
        "Mean growth",
        "Mean stress",
        *more,
    ]
    return Table(name=name, title=title, header=header, rows=rows)
