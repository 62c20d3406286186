"""Binds the frame and the volumes as one PDF, with its page numbers, links, bookmarks and tags whole."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import pairwise
from typing import Any
from urllib.parse import unquote

import pikepdf

from reporter.outputs.printing.volumes import ELSEWHERE

_TAGGED = re.compile(rb"/\w+\s*<</MCID \d+>>\s*BDC")


def bind(frame: bytes, volumes: Sequence[bytes]) -> bytes:
    """The frame ends with a leaf for each page of the volumes. That page takes its place and its number."""
    with ExitStack() as stack:
        book, *parts = (stack.enter_context(pikepdf.open(io.BytesIO(each))) for each in (frame, *volumes))
        front = len(book.pages) - sum(len(part.pages) for part in parts)
        numbers = _take_out_leaves(book, front)
        for place, part in enumerate(parts):
            _rename_fonts(part, place)
            _append(book, part)
        for place, (page, number) in enumerate(zip(book.pages[front:], numbers, strict=True)):
            page.Resources.XObject[f"/Number{place}"] = number
            page.contents_add(b"q\n", prepend=True)
            page.contents_add(f"\nQ /Artifact BMC /Number{place} Do EMC".encode())
            page.contents_coalesce()
        bound = io.BytesIO()
        book.save(bound, object_stream_mode=pikepdf.ObjectStreamMode.generate, deterministic_id=True)
    return bound.getvalue()


def _take_out_leaves(book: pikepdf.Pdf, front: int) -> list[Any]:
    """Returns what each leaf shows, as something that another page can draw."""
    numbers, tags = [], book.Root.StructTreeRoot
    parents = pikepdf.NumberTree(tags.ParentTree)
    for leaf in book.pages[front:]:
        number = leaf.as_form_xobject(handle_transformations=False)
        number.write(_TAGGED.sub(b"/Artifact BMC", leaf.Contents.read_bytes()))
        numbers.append(number)
        if int(leaf.StructParents) in parents:
            del parents[int(leaf.StructParents)]
    kept = {page.obj.objgen for page in book.pages[:front]}
    tags.K[0].K = pikepdf.Array([each for each in tags.K[0].K if next(_pages_under(each), None) in kept])
    del book.pages[front:]
    return numbers


def _pages_under(tag: Any) -> Iterator[tuple[int, int]]:
    if isinstance(tag, pikepdf.Dictionary):
        if "/Pg" in tag:
            yield tag.Pg.objgen
        children = tag.get("/K")
        for child in children if isinstance(children, pikepdf.Array) else [children]:
            yield from _pages_under(child)


def _rename_fonts(part: pikepdf.Pdf, place: int) -> None:
    """Each volume has its own subset of a font under one name, and a reader may take them for the same."""
    for font in part.pages[0].Resources.Font.values():
        name = str(font.BaseFont)
        shifted = chr((ord(name[1]) - ord("A") + place + 1) % 26 + ord("A"))
        renamed, inner = pikepdf.Name(f"/{shifted}{name[2:]}"), font.DescendantFonts[0]
        font.BaseFont = inner.BaseFont = inner.FontDescriptor.FontName = renamed


def _append(book: pikepdf.Pdf, part: pikepdf.Pdf) -> None:
    tags, first = book.Root.StructTreeRoot, len(book.pages)
    parents = pikepdf.NumberTree(tags.ParentTree)
    offset = max(parents) + 1
    names, outlines = part.make_indirect(part.Root.Names.Dests), part.Root.Outlines
    del part.Root.Names
    for page in part.pages:
        book.pages.append(page)
    for page in book.pages[first:]:
        page.StructParents += offset
        for link in page.get("/Annots", ()):
            link.StructParent += offset
            if "/A" in link and (address := str(link.A.get("/URI"))).startswith(ELSEWHERE):
                link.Dest = pikepdf.String(unquote(address.removeprefix(ELSEWHERE)))
                del link.A
    added = book.copy_foreign(part.Root.StructTreeRoot)
    for key, owners in pikepdf.NumberTree(book.make_indirect(added.ParentTree)).items():
        parents[key + offset] = owners
    for tag in added.K[0].K:
        tag.P = tags.K[0]
        tags.K[0].K.append(tag)
    destinations = pikepdf.NameTree(book.Root.Names.Dests)
    for name, place in pikepdf.NameTree(book.copy_foreign(names)).items():
        destinations[name] = place
    _append_bookmarks(book.Root.Outlines, book.copy_foreign(outlines))


def _append_bookmarks(outlines: Any, added: Any) -> None:
    items, item = [outlines.Last], added.First
    while item is not None:
        item.Parent = outlines
        items.append(item)
        item = item.get("/Next")
    for before, after in pairwise(items):
        before.Next, after.Prev = after, before
    outlines.Last = items[-1]
    outlines.Count += added.Count
