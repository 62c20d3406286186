"""Finds a country by its code or its name."""

import re
import unicodedata
from dataclasses import dataclass

import pycountry

from reporter.definition.basics import one_line
from reporter.errors import Problem, UserError, did_you_mean

_EVERYDAY_NAMES = {
    "GBR": ("UK", "Britain", "Great Britain"),
    "KOR": ("Korea", "Republic of Korea", "Korea, Rep."),
    "RUS": ("Russia",),
    "TUR": ("Turkey",),
    "CIV": ("Ivory Coast",),
    "CPV": ("Cape Verde",),
    "COD": ("Democratic Republic of the Congo", "DR Congo", "DRC"),
    "ARE": ("UAE",),
    "MAC": ("Macau",),
}


@dataclass(frozen=True)
class Country:
    """With its ISO codes of three and of two letters."""

    name: str
    code: str
    short_code: str


def find_country(text: str) -> Country:
    """By a code, a whole name, or words that are in the name of one country only."""
    names = {}
    for each in pycountry.countries:
        country = Country(getattr(each, "common_name", each.name), each.alpha_3, each.alpha_2)
        official = getattr(each, "official_name", each.name)
        known = (each.alpha_3, each.alpha_2, each.name, country.name, official)
        names[country] = [_plain(name) for name in (*known, *_EVERYDAY_NAMES.get(each.alpha_3, ()))]
    wanted = _plain(text)
    found = [country for country, own in names.items() if wanted in own] or [
        country for country, own in names.items() if any(f" {wanted} " in f" {name} " for name in own)
    ]
    if len(found) == 1:
        return found[0]
    if found:
        choices = ", ".join(f"{country.code} ({country.name})" for country in found[:6])
        message = f'"{one_line(text)}" fits several countries.'
        raise UserError(Problem("--country", "", message, f"Give a code, such as {choices}."))
    hint = did_you_mean(text, [country.name for country in names])
    fix = hint if hint.startswith("Did") else "Give its English name, or its ISO code, such as ZAF."
    raise UserError(Problem("--country", "", f'There is no country "{one_line(text)}".', fix))


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.replace("’", "'")).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"\w+", letters.replace("&", " and "))
    return " ".join("saint" if word == "st" else word for word in words if word != "the")
