"""Tables of an error-correction model."""

from reporter.chapter.annexes.statistics import reasons, result_of
from reporter.chapter.parts import Cell, Table
from reporter.chapter.words import NO_VALUE, count, listing, number, p_value, per_cent, rounded, span
from reporter.econometrics.least_squares import Statistic
from reporter.econometrics.vecm import Vecm


def vecm_summary(result: Vecm) -> str:
    size, tested = len(result.covariance), result.johansen.rank
    form = {0: "a VAR in differences", size: "a VAR in levels"}.get(
        result.rank, f"an error-correction model of rank {result.rank}"
    )
    why = f"The scaled maximum-eigenvalue test gives rank {tested}" + (
        ", so" if tested == result.rank else f", but the definition fixes it at {result.rank}, so"
    )
    return (
        f"{why} this is {form}, with {count(result.lagged_differences, 'lagged difference')}, on"
        f" {span(result.residuals.index)}. The moduli of its inverse roots are"
        f" {listing(number(root) for root in result.roots['modulus'])}. With detrended composites, the"
        " rank is no evidence of a long-run relationship."
    )


def vecm_tables(name: str, result: Vecm) -> list[Table]:
    health = result.covariance.columns[0]
    relations = {
        f"{part} {relation}": table[relation]
        for relation in (result.beta if 0 < result.rank < len(result.beta) else [])
        for part, table in (("Vector", result.beta), ("Loading", result.alpha))
    }
    roots: list[list[Cell]] = [
        [
            label,
            result_of(tests.level),
            result_of(tests.difference),
            *(rounded(column[label]) for column in relations.values()),
        ]
        for label, tests in result.unit_roots.items()
    ]
    lags: list[list[Cell]] = [
        [
            str(lag),
            number(row["log_likelihood"], 1),
            number(row["lr"], 1),
            f"{row['fpe']:.2e}".replace("e-", "e−"),
            *(number(row[key]) for key in ("aic", "sc", "hq")),
        ]
        for lag, row in result.lag_table.iterrows()
    ]
    statistics = ["trace", "max_eigen", "scaled_trace", "scaled_max_eigen"]
    ranks: list[list[Cell]] = [
        [
            str(rank),
            number(row["eigenvalue"], 3),
            *(f"{number(row[key])} ({p_value(row[key + '_p'])})" for key in statistics),
        ]
        for rank, row in result.johansen.table.iterrows()
    ]
    tests = result.lm_tests.values()
    correlation: list[list[Cell]] = [
        ["LM", *(number(test.value, 1) if isinstance(test, Statistic) else NO_VALUE for test in tests)],
        ["p", *(p_value(test.p_value) if isinstance(test, Statistic) else NO_VALUE for test in tests)],
    ]
    shares: list[list[Cell]] = [
        [str(step), *map(per_cent, result.decomposition[health].loc[step])] for step in (1, 4, 8, 12)
    ]
    return [
        Table(
            name=f"{name}_roots",
            title=f"{health} model: Phillips-Perron tests" + (" and relations" if relations else ""),
            unit="p-values in brackets",
            header=["Variable", "Level", "First difference", *relations],
            rows=roots,
        ),
        Table(
            name=f"{name}_lags",
            title=f"{health} model: lag order",
            unit="Lags in levels",
            header=["Lags", "Log-lik.", "LR", "FPE", "AIC", "SC", "HQ"],
            rows=lags,
            wide=False,
        ),
        Table(
            name=f"{name}_variance",
            title=f"{health} model: variance decomposition",
            unit="Shares by shock, in Cholesky order",
            header=["Quarter", *result.covariance.columns],
            rows=shares,
            wide=False,
        ),
        Table(
            name=f"{name}_johansen",
            title=f"{health} model: Johansen’s tests",
            unit=f"p-values in brackets; scaled statistics are multiplied by {number(result.johansen.scale)}",
            header=[
                "Rank at most",
                "Eigenvalue",
                "Trace",
                "Maximum eigenvalue",
                "Trace, scaled",
                "Maximum, scaled",
            ],
            rows=ranks,
        ),
        Table(
            name=f"{name}_lm",
            title=f"{health} model: tests for serial correlation",
            header=["Lag", *map(str, result.lm_tests)],
            rows=correlation,
            note=reasons(*tests),
        ),
    ]
