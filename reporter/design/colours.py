"""Keeps text readable whatever colour an institution chooses."""

_DARKEST_NEEDED = 0.14
"""A relative luminance up to this has a contrast of over 5 to 1 with white."""


def ink_on(colour: str) -> str:
    """White or black, whichever stands out on the colour."""
    return "#ffffff" if _luminance(colour) < 0.18 else "#000000"


def readable(colour: str) -> str:
    """The colour, darkened as far as text or a line on white needs."""
    while _luminance(colour) > _DARKEST_NEEDED:
        colour = "#" + bytes(int(0.9 * channel) for channel in bytes.fromhex(colour[1:])).hex()
    return colour


def _luminance(colour: str) -> float:
    shares = [channel / 255 for channel in bytes.fromhex(colour[1:])]
    linear = [share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]
