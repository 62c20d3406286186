"""A PDF that is bound from volumes is the one that a single printing gives."""

import io

import pikepdf
import pytest
from pypdf import PdfReader

from reporter.folder import Folder
from reporter.outputs import pdf
from reporter.outputs.documents import lay_out
from reporter.outputs.printing import press, volumes
from reporter.pipeline import compute, silent
from reporter.toolkit.workers import Workers
from tests import small_report
from tests.support import write


@pytest.fixture(scope="module")
def printer(tmp_path_factory):
    """Gives the press for the report as its commentary stands. It is cut as a long one would be."""
    folder = Folder(small_report.make(tmp_path_factory.mktemp("printing") / "report", only=["jfsi"]))
    materials, computed = compute(folder, folder.materials, None, Workers(), silent)

    def make(**commentary):
        for name, text in commentary.items():
            write(materials.content / f"2020Q4/{name}.md", text)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(pdf, "_LONG", 8_000)
            patch.setattr(volumes, "_WORTH_CUTTING", 0)
            layout = lay_out(computed, materials, folder, draft=True)
            return press.Press(layout.report(), layout.templates, folder.printed)

    return make


def printed(machine):
    return machine.finish({key: job() for key, job in machine.jobs().items()}).content


def described(content):
    """Each page's words and the pages that its links lead to, the bookmarks, and the tags in their order."""
    reader = PdfReader(io.BytesIO(content))
    places = {name: reader.get_destination_page_number(to) for name, to in reader.named_destinations.items()}
    links = [
        [places[link.get_object()["/Dest"]] for link in page.get("/Annots", [])] for page in reader.pages
    ]

    def marks(items):
        return [
            marks(i) if isinstance(i, list) else (i.title, reader.get_destination_page_number(i))
            for i in items
        ]

    with pikepdf.open(io.BytesIO(content)) as book:
        numbers = {page.obj.objgen: n for n, page in enumerate(book.pages)}
        parents = pikepdf.NumberTree(book.Root.StructTreeRoot.ParentTree)

        def tags(node):
            if str(node.get("/S")) in ("/H1", "/H2", "/Table", "/Figure", "/Link"):
                yield str(node.S), str(node.get("/Alt", ""))
            children = node.get("/K")
            for child in children if isinstance(children, pikepdf.Array) else []:
                if isinstance(child, pikepdf.Dictionary) and "/S" in child:
                    assert child.P.objgen == node.objgen
                    yield from tags(child)

        for number, page in enumerate(book.pages):
            assert {numbers[owner.Pg.objgen] for owner in parents[int(page.StructParents)]} == {number}
        order = list(tags(book.Root.StructTreeRoot.K[0]))
    return [sorted(page.extract_text().split()) for page in reader.pages], links, marks(reader.outline), order


def test_the_bound_pdf_has_the_pages_numbers_links_bookmarks_and_tags_of_a_single_printing(printer):
    machine = printer(overview='See {{ ref("series") }} and {{ ref("jfsi") }}.')
    assert len(machine.volumes) >= 3
    assert described(printed(machine)) == described(press.print_pdf(machine.files).content)


def test_an_edit_prints_its_own_volume_again_and_a_damaged_one_is_not_used(printer):
    first = printed(machine := printer())
    assert not printer().jobs() and printed(printer()) == first
    (machine.store / list(machine.volumes)[-1]).write_bytes(b"x\n[]\n%PDF")
    machine = printer(overview="Mine.")
    assert len(machine.jobs()) == 2
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(printed(machine))).pages)
    assert "Mine." in text and "Glossary" in text
