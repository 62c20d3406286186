"""Serves a country's series under the keys that `fsr init --country` asks for, in each service's format."""

import numpy as np
import pandas as pd

from reporter.examples.starter.search import candidates
from tests.services import Answer, imf_xml, sdmx_csv, world_bank_json
from tests.shared import SHARED_DATA

_AT_THE_IMF = {"usd": "ER/{}.XDC_USD.PA_RT.M", "cpi": "CPI/{}.CPI._T.IX.M"}
_AT_THE_WORLD_BANK = {
    **{"shares": "DSTKMKTXN", "reer": "REER", "reserves": "TOTRESV"},
    **{"real_gdp": "NYGDPMKTPSAKN", "gdp": "NYGDPMKTPSACN"},
}
_AT_THE_BIS = {
    "bis_credit_gdp_total": "Q.{}.P.A.M.770.A",
    "bis_credit_gdp_household": "Q.{}.H.A.M.770.A",
    "bis_real_house_prices": "Q.{}.R.628",
}


def answering(series):
    """`series` has values by period, under the end of the path that asks for them."""

    def answer(path, query):
        values = next((values for key, values in series.items() if path.endswith(key)), {})
        if isinstance(values, Answer):
            return values
        if path.startswith("/external"):
            return imf_xml(values)
        if path.startswith("/v2/country"):
            return world_bank_json(values, query)
        return sdmx_csv(values) if values else Answer(status=404)

    return answer


def real_series(name, code, short_code, without=()):
    def column(folder, file, heading):
        table = pd.read_csv(SHARED_DATA / folder / f"{file}.csv", index_col=0)
        return table[heading].dropna().to_dict() if heading in table and file not in without else {}

    series = {key.format(code): column("economies", file, name) for file, key in _AT_THE_IMF.items()}
    for file, key in _AT_THE_WORLD_BANK.items():
        series[f"{code}/indicator/{key}"] = column("economies", file, name)
    for file, key in _AT_THE_BIS.items():
        series[key.format(short_code)] = column("credit-cycle", file, short_code)
    return series


def made_up_series(only=None, code="PER", short_code="PE", first="2005-01"):
    """Seeded random walks up to 2025, under the first key of each starter series."""
    rng, series = np.random.default_rng(3), {}
    for name, candidate in candidates().items():
        periods = pd.period_range(first, "2025-12", freq=candidate.frequency).astype(str)
        walk = (1e9 if candidate.amount else 50) * np.exp(np.cumsum(rng.normal(0, 0.03, len(periods))))
        if only is None or name in only:
            key = candidate.origins[0].format(C=code, c=short_code).removesuffix("/M").rpartition("/")[2]
            series[key.removeprefix(f"{code}.")] = dict(zip(periods, walk.tolist(), strict=True))
    return series
