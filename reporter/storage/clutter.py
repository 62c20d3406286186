"""Files that file browsers, editors and file servers leave beside a user's own, and drop as freely."""

import re

_CLUTTER = re.compile(
    r"\.DS_Store|\._.*|\.AppleDouble|__MACOSX"  # macOS
    r"|(eh)?Thumbs\.db|desktop\.ini"  # Windows
    r"|~\$.*|~.*\.tmp|\.~lock\..*#|\..*\.swp"  # Office, LibreOffice and Vim, while a file is open
    r"|\.smbdelete.*|@eaDir",  # file servers
    re.IGNORECASE,
)


def is_clutter(name: str) -> bool:
    """`name` is a path with forward slashes."""
    return any(map(_CLUTTER.fullmatch, name.split("/")))
