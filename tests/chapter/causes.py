"""Checks that each cause is large, points the right way and is of the right period, and the stress test."""

import re

import numpy as np

from tests.chapter.histories import BANKS
from tests.chapter.reading import NUMBER, PRICES, WAYS, earlier, prints_as

BAD_WAY = {"spread": 1, "shares": -1, "npl": 1, "capital": -1, "inflation": 1, "jobless": 1}
CAUSES = (
    r"(The strain came mainly from|What strain there was came from|Stress ([a-z ]+) on the quarter, with)"
    r" (.*?)\.(?: |$)"
)
OPENINGS = r"a (?:sharp )?(?:rise|fall)|rises|falls|(?:larger?|smaller) swings|an earlier loss|the high level"
COUNTS = {"one": 1, "two": 2, "every": 3}


def scaled(own):
    return 100 * np.log(own) if own.name in PRICES else own


def is_large(own, size, quarters=1):
    """At least 3% of a price or a fifth of a point, and not far below the series' usual move."""
    steps = quarters * (3 if own.index.freqstr == "M" else 1)
    usual, share = scaled(own).diff(steps).abs().mean(), abs(size / earlier(own, quarters))
    least = 2.9 if own.name in PRICES else 0.19 if own.index.freqstr == "M" else 0
    return abs(size) >= least and (abs(size) >= 0.59 * usual or (own.name not in PRICES and share >= 0.1))


def travelled(own, back=0):
    """The root of the sum of the squared monthly moves in the latest quarter, or one before it."""
    return np.sqrt((scaled(own).diff().iloc[-3 - 3 * back :][:3] ** 2).sum())


def of_stress(paragraph, named, names):
    for sentence in re.finditer(CAUSES, paragraph):
        rising, opening = WAYS.get(sentence[2], 1), ""
        for found in re.finditer(rf"({OPENINGS})|({names})", sentence[3], re.I):
            if found[1]:
                opening = found[1]
                continue
            own = named[found[2].lower()]
            change = scaled(own).iloc[-1] - earlier(scaled(own), 1)
            if said := re.search("rise|fall", opening):
                way = 1 if said[0] == "rise" else -1
                yield "cause: period", np.sign(change) == way
                yield "cause: size", is_large(own, change)
                yield "cause: way", way * BAD_WAY.get(own.name, way * rising) == rising
            elif opening.endswith("swings"):
                now, before = travelled(own), travelled(own, 1)
                yield "cause: size", max(now, before) >= (2.9 if own.name in PRICES else 0.19)
                yield "cause: way", (opening == "smaller swings") == (rising < 0)
                if opening != "large swings":
                    yield "cause: period", (now < before) == (opening == "smaller swings")
    if found := re.search(
        r"It peaked in \w+, and was lower|It was lower than in the quarter before", paragraph
    ):
        shares = scaled(named["share index"])
        yield (
            "easing",
            shares.iloc[-1] - (shares.iloc[-2] if "peaked" in found[0] else shares.iloc[-4])
            > -max(3, 0.6 * shares.diff(3).abs().mean()),
        )


def of_indices(paragraph, named, names, a):
    """A ratio or a component that is given as the reason for a move in the banks, the AFSI or a composite."""
    afsi = a.readings["afsi"].gauge.values.diff().iloc[-1]
    reasons = {
        r"They weakened on the quarter, as ": (1, 1),
        r"They (?:strengthened on the quarter|were less weak than a quarter earlier), as ": (-1, 1),
        r"The main (?:cause was that|reason lies outside those ratios:) ": (-np.sign(afsi), 1),
        r"The risk is at grade .* Over the year, ": (1, 4),
        r"The risk is at grade .* Over the quarter, ": (1, 1),
    }
    for opening, (worse, quarters) in reasons.items():
        if found := re.search(rf"{opening}(?:the )?({names})", paragraph, re.I):
            own = named[found[1].lower()]
            change = own.iloc[-1] - earlier(own, quarters)
            yield (
                "cause: way",
                np.sign(change) * BAD_WAY[own.name] == worse
                and not ("risk is at" in opening and "down from grade" in paragraph),
            )
            yield "cause: size", is_large(own, change, quarters)


def of_the_stress_test(paragraph, series):
    """Worked afresh: 5% of good loans go bad, half is lost, and the minimum is 4% of assets."""
    capital, bad = series["bank_capital"].iloc[-1], series["bank_bad"].iloc[-1]
    good = 60 * (1 - bad / 100)

    def after(ratio):
        return 100 * (ratio - 0.025 * good) / (100 - 0.025 * good)

    short = [assets for assets, multiple in BANKS.values() if after(multiple * capital) < 4]
    if found := re.search(
        rf"would take the capital ratio from ({NUMBER})% to ({NUMBER})%, (.*?) the minimum", paragraph
    ):
        yield "test", prints_as(found[1], capital) and prints_as(found[2], after(capital))
        counted = re.match(r"with (one|two|every) (?:of three banks \((\d+)%)?", found[3])
        yield "test", len(short) == (COUNTS[counted[1]] if counted else 0)
        yield "test", not counted or not counted[2] or prints_as(counted[2], sum(short) / 10)
    if found := re.search(rf"would fall to the minimum if ({NUMBER})% of good loans", paragraph):
        yield "test", prints_as(found[1], 100 * (capital - 4) / (0.96 * good * 0.5))
    if found := re.match(
        "Every bank could absorb|The system as a whole could|The system could not", paragraph
    ):
        yield (
            "test",
            found[0]
            == (
                "The system could not"
                if after(capital) < 4
                else "The system as a whole could"
                if short
                else "Every bank could absorb"
            ),
        )
    if found := re.search(rf"Bad loans were ({NUMBER})% of loans, against a low of ({NUMBER})%", paragraph):
        yield "floor", prints_as(found[1], bad) and prints_as(found[2], series["bank_bad"].iloc[-13:-1].min())
