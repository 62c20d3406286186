"""When limits on borrowers are worth considering."""

from collections.abc import Mapping

from reporter.assessment.readings import Reading
from reporter.definition.report import Definition
from reporter.indices.catalogue import Indices

_LOOKBACK = 4


def credit_driven(definition: Definition, indices: Indices, readings: Mapping[str, Reading]) -> list[Reading]:
    """The exposure composites that credit has taken to grade 4 or 5, if the credit gap signals too.

    Credit has done so if its components added to the composite over the past year, and added more than the
    rest. Bad loans lift the same composites in a bust, when tightening would be wrong.
    """
    gap = readings.get("credit_gap")
    if not gap or gap.stale or gap.value <= (gap.indicator.threshold or 0):
        return []
    found = []
    for name, result in indices.composites.items():
        settings, reading = definition.composites[name], readings[name]
        added = result.contributions.iloc[-_LOOKBACK:].sum()
        credit = added[[key for key, part in settings.components.items() if part.credit]].sum()
        high = settings.rise == "risk" and (reading.computed_grade or 0) >= 4 and not reading.stale
        if high and credit > max(added.sum() - credit, 0):
            found.append(reading)
    return found
