"""Reads numbers, periods and records as the chapter prints them."""

import pandas as pd

PRICES = ("shares", "dollar")
WAYS = {"rose": 1, "jumped": 1, "edged up": 1, "fell": -1, "dropped": -1, "edged down": -1}
VERB = "|".join(WAYS)
NUMBER = r"−?\d[\d,]*(?:\.\d+)?"
PERIOD = r"\d{4}Q\d|[A-Z][a-z]+ \d{4}"
SINCE = rf"(?:in the data )?since (?P<since>{PERIOD}|\d{{4}})"
RECORD = rf"(?:, to |, | to |, at )the (?P<side>highest|lowest)(?: month-end)?(?: level)? {SINCE}"
HORIZONS = {"over the quarter": 1, "on the quarter": 1, "over the year": 4, "over three years": 12}


def as_number(text):
    return float(text.replace("−", "-").replace(",", ""))


def prints_as(text, value):
    return abs(as_number(text) - value) <= 0.5001 * 10 ** -len(text.partition(".")[2])


def earlier(values, quarters):
    return values[(values.index[-1].asfreq("Q") - quarters).asfreq(values.index.freq, "end")]


def holds_record(values, side, since):
    signed = values * (1 if side == "highest" else -1)
    if since.isdecimal():
        return since.endswith(str(values.index[0].year)) and (signed.iloc[:-1] < signed.iloc[-1]).all()
    then = pd.Period(since).asfreq(values.index.freq)
    return (
        signed[then] >= signed.iloc[-1] - 1e-6 and (signed.loc[then + 1 :].iloc[:-1] < signed.iloc[-1]).all()
    )
