"""Reads the claims out of a chapter's sentences, and checks each against the numbers."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from tests.chapter import causes
from tests.chapter.histories import LABELS
from tests.chapter.reading import (
    HORIZONS,
    NUMBER,
    PERIOD,
    PRICES,
    RECORD,
    VERB,
    WAYS,
    as_number,
    earlier,
    holds_record,
    prints_as,
)


class Audit:
    """`seen` counts the claims by kind, and `false` holds those that the numbers contradict."""

    def __init__(self):
        self.seen, self.false = Counter(), []

    def claim(self, kind, true, text):
        self.seen[kind] += 1
        if not true:
            self.false.append(f"{kind}: {text}")

    def read(self, text, a, series):
        named = {label.lower(): series[name] for name, label in LABELS.items()}
        named |= {f"the {r.indicator.short_name}".lower(): r.gauge.values for r in a.readings.values()}
        names = "|".join(name for name in named if name != "the ")
        for paragraph in text.splitlines():
            self.moves(paragraph, named, names)
            self.swings(paragraph, named, names)
            self.verdicts(paragraph, a)
            for kind, true in [
                *causes.of_stress(paragraph, named, names),
                *causes.of_indices(paragraph, named, names, a),
                *causes.of_the_stress_test(paragraph, series),
            ]:
                self.claim(kind, true, paragraph)

    def moves(self, paragraph, named, names):
        pattern = (
            rf"(?P<name>{names}) (?P<verb>{VERB}|changed little)(?! by)(?: over the quarter)?"
            rf"(?: from (?P<before>{NUMBER})%?(?: in [A-Z]\w+)? to (?P<now>{NUMBER})"
            rf"| (?P<change>{NUMBER})%|, (?:and stood )?at (?P<at>{NUMBER}))?"
            rf"%?(?: of GDP| percentage points)?(?: in (?:{PERIOD}))?(?:{RECORD})?"
        )
        for found in re.finditer(pattern, paragraph, re.I):
            own, text = named[found["name"].lower()], f"{found[0]} | {paragraph}"
            spoken = re.findall("|".join(HORIZONS), paragraph[: found.start()].lower())
            now, before = own.iloc[-1], earlier(own, HORIZONS[spoken[-1]] if spoken else 1)
            if way := WAYS.get(found["verb"]):
                self.claim("direction", np.sign(now - before) == way, text)
            else:
                self.claim("little", abs(now - before) < max(0.7 * own.diff().std() * 4, 0.011), text)
            if found["now"]:
                self.claim(
                    "values", prints_as(found["now"], now) and prints_as(found["before"], before), text
                )
                self.claim(
                    "order", np.sign(as_number(found["now"]) - as_number(found["before"])) == way, text
                )
            if found["at"]:
                self.claim("values", prints_as(found["at"], now), text)
            if found["change"]:
                self.claim("change", prints_as(found["change"], abs(100 * (now / before - 1))), text)
            if found["side"]:
                self.claim("record", holds_record(own, found["side"], found["since"]), text)

    def swings(self, paragraph, named, names):
        for found in re.finditer(
            r"(\w+) saw the largest monthly move(?:, up or down,)? (in the data )?since (\d{4})", paragraph
        ):
            own = named[re.findall(names, paragraph[: found.start()], re.I)[-1].lower()]
            sizes = (np.log(own) if own.name in PRICES else own).diff().abs().dropna()
            month = pd.Period(f"{found[1]} {own.index[-1].year}", "M")
            larger = sizes[(sizes >= sizes[month] - 1e-9) & (sizes.index != month)]
            true = larger.empty if found[2] else larger.index[-1].year == int(found[3])
            self.claim("swing", true and month.asfreq("Q") == own.index[-1].asfreq("Q"), paragraph)

    def verdicts(self, paragraph, a):
        stress, banks = (a.verdicts[name].gauge for name in ("stress", "banks"))
        change, grade = stress.values.diff().iloc[-1], stress.grades.iloc[-1]
        if found := re.search(
            rf"Stress ({VERB}) on the quarter|It was (higher|lower) than in the quarter", paragraph
        ):
            way = WAYS.get(found[1]) or {"higher": 1, "lower": -1}[found[2]]
            self.claim("stress", np.sign(change) == way, paragraph)
        if "Stress was the highest" in paragraph:
            self.claim("stress", stress.values.idxmax() == a.quarter, paragraph)
        if re.search(r"Markets were (unusually )?calm", paragraph):
            self.claim("calm", grade <= 2, paragraph)
        if found := re.search(r"It peaked in (\w+), and was lower", paragraph):
            months = a.evidence["stress"].parts.mean(axis=1).iloc[-3:]
            self.claim(
                "stress", months.idxmax().strftime("%B") == found[1] and months.argmax() < 2, paragraph
            )
        if found := re.search(r"Stress was last high in (\w+)", paragraph):
            self.claim("spell", str(stress.grades[stress.grades >= 4].index[-1]) == found[1], paragraph)
        if found := re.search(r"Stress (?:has been high since|became high in) (\w+)", paragraph):
            start = pd.Period(found[1])
            self.claim(
                "spell", (stress.grades[start:] >= 4).all() and stress.grades.get(start - 1, 0) < 4, paragraph
            )
        if found := re.search(
            r"[Tt]hey (weakened|strengthened|were less weak)|ratios, which (weakened|improved)", paragraph
        ):
            self.claim(
                "banks", (banks.values.diff().iloc[-1] < 0) == ("weakened" in found.groups()), paragraph
            )
        for found in re.finditer(r"grade (\d) \([a-z ]+\), (up|down) from grade (\d)", paragraph):
            self.claim(
                "grade", found[1] != found[3] and (found[1] > found[3]) == (found[2] == "up"), paragraph
            )
        if found := re.search(rf"({NUMBER}) percentage points (above|below) its long-run trend", paragraph):
            gap = a.indices.credit_gap.gap.iloc[-1]
            self.claim("gap", prints_as(found[1], gap if found[2] == "above" else -gap), paragraph)
        if re.search("capital buffer of|loan-to-value", paragraph):
            gdp = a.data.series("real_gdp")
            self.claim(
                "policy", stress.grades.iloc[-4:].max() < 4 and gdp.iloc[-1] >= gdp.iloc[-5], paragraph
            )
        if found := re.search(
            r"The reading is the worst (?:since (\w+)|on record)(, relative to its trend)?", paragraph
        ):
            own = a.readings["cci"].gauge.values
            since = found[1] or str(own.index[0].year)
            self.claim("record", holds_record(own, "lowest", since) and found[2], paragraph)
