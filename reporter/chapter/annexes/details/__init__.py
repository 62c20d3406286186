"""The annex of what each index is made of, which the body leaves out."""

from dataclasses import dataclass

from reporter.analysis import Analysis
from reporter.chapter.annexes.details.exposure import Exposure, exposure
from reporter.chapter.annexes.details.grades import Grades, grades
from reporter.chapter.annexes.details.leads import Leading, leading
from reporter.chapter.annexes.details.stability import StabilityDetail, stability
from reporter.chapter.annexes.details.stress import Averaged, Ranked, averaged, ranked


@dataclass(frozen=True)
class Details:
    grades: Grades | None
    averaged: Averaged | None
    ranked: Ranked | None
    stability: list[StabilityDetail]
    leading: Leading | None
    exposure: Exposure | None


def facts(a: Analysis) -> Details | None:
    found = Details(grades(a), averaged(a), ranked(a), stability(a), leading(a), exposure(a))
    return found if any(vars(found).values()) else None
