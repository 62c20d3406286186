"""Copies the published site to a folder or share that may hold other people's files."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from reporter.errors import Problem, UserError
from reporter.folder import Folder
from reporter.storage.disk import remove_file, write_whole
from reporter.storage.listing import LISTING, listed, listing


def deploy(files: Mapping[str, bytes], destination: Path) -> None:
    """File by file, since a share's folder often cannot be renamed. Pages go last, after what they load."""
    ours = listed(destination)

    def differs(name: str) -> bool:
        return not (destination / name).is_file() or (destination / name).read_bytes() != files[name]

    changed = sorted(filter(differs, files), key=lambda name: name.endswith(".html"))
    if foreign := [name for name in changed if name not in ours and (destination / name).exists()]:
        fix = "Move it, or publish to an empty folder. The edition is frozen; run the same command again."
        raise UserError(
            *(
                Problem(
                    str(destination / name),
                    "",
                    "fsr did not put this file here, and will not replace it.",
                    fix,
                )
                for name in foreign
            )
        )
    write_whole(destination / LISTING, listing(ours | set(changed)))
    for name in changed:
        write_whole(destination / name, files[name])
    for name in ours - set(files):
        remove_file(destination / name)
        with suppress(OSError):
            (destination / name).parent.rmdir()
    write_whole(destination / LISTING, listing((ours | set(changed)) & set(files)))


def check_destination(folder: Folder, destination: Path) -> None:
    target, root = destination.resolve(), folder.root.resolve()
    own = [
        root / "data",
        root / "content",
        *(p.resolve() for p in (folder.templates, folder.output, folder.site, folder.work)),
    ]
    if root.is_relative_to(target) or any(target.is_relative_to(path) for path in own) or target.is_file():
        message = (
            "The site cannot go here: it is a file, or would be mixed with the report’s inputs or drafts."
        )
        raise UserError(Problem("--to", "", message, "Give a folder of its own."))
