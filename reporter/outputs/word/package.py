"""The parts of a Word file and the zip that holds them. The same report always gives the same bytes."""

import hashlib
import io
import uuid
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from docx.opc.constants import CONTENT_TYPE as CT
from docx.opc.constants import RELATIONSHIP_TYPE as RT
from docx.opc.oxml import CT_Types, serialize_part_xml
from docx.opc.package import OpcPackage
from docx.opc.packuri import CONTENT_TYPES_URI, PACKAGE_URI, PackURI
from docx.opc.part import Part, XmlPart
from docx.oxml.coreprops import CT_CoreProperties
from docx.oxml.parser import parse_xml

from reporter.design.fonts import word_faces
from reporter.outputs.word.ooxml import legal, root, setting, tag
from reporter.outputs.word.pictures import Bitmap

_OBFUSCATED_FONT = "application/vnd.openxmlformats-officedocument.obfuscatedFont"
_FACE_NAMES = {
    (False, False): "Regular",
    (True, False): "Bold",
    (False, True): "Italic",
    (True, True): "BoldItalic",
}


class Package:
    """`document` is the main part, whose XML is given last."""

    def __init__(self) -> None:
        self._package: Any = OpcPackage()
        self.document = Part(PackURI("/word/document.xml"), CT.WML_DOCUMENT_MAIN)
        self._package.relate_to(self.document, RT.OFFICE_DOCUMENT)

    def add(self, name: str, content_type: str, relationship: str, element: Any) -> str:
        """Returns the id by which the document refers to the part."""
        return self.document.relate_to(self._xml(f"/word/{name}.xml", content_type, element), relationship)

    def add_picture(self, bitmap: Bitmap) -> str:
        name = PackURI(f"/word/media/picture{len(self.document.rels)}.{bitmap.kind}")
        return self.document.relate_to(Part(name, f"image/{bitmap.kind}", bitmap.content), RT.IMAGE)

    def add_link(self, address: str) -> str:
        """Word refuses a file with an address that is not a valid URI."""
        return self.document.relate_to(quote(address, "%/:?#@!$&'()*+,;="), RT.HYPERLINK, is_external=True)

    def embed_fonts(self, families: Iterable[str]) -> None:
        """The report's own fonts, if in use, so that the pages break alike on every computer."""
        table, fonts = self._xml("/word/fontTable.xml", CT.WML_FONT_TABLE, parse_xml(root("fonts"))), []
        for family in sorted(word_faces().keys() & families):
            faces = []
            for style, path in word_faces()[family].items():
                key, content = _obfuscated(path.read_bytes())
                part = Part(
                    PackURI(f"/word/fonts/font{len(table.rels) + 1}.odttf"), _OBFUSCATED_FONT, content
                )
                link = table.relate_to(part, RT.FONT)
                faces.append(f'<w:embed{_FACE_NAMES[style]} r:id="{link}" w:fontKey="{key}"/>')
            kind = setting("family", "roman" if "Serif" in family else "swiss")
            fonts.append(tag("font", kind, setting("pitch", "variable"), *faces, name=family))
        table.element.extend(parse_xml(root("fonts", *fonts)))
        self.document.relate_to(table, RT.FONT_TABLE)

    def describe(self, title: str, author: str) -> None:
        properties = CT_CoreProperties.new()
        properties.title_text, properties.author_text = legal(title)[:255], legal(author)[:255]
        properties.language_text = "en-GB"
        part = self._xml("/docProps/core.xml", CT.OPC_CORE_PROPERTIES, properties)
        self._package.relate_to(part, RT.CORE_PROPERTIES)

    def saved(self, document: Any) -> bytes:
        """python-docx would stamp each member with the time, and compress the pictures a second time."""
        types, members = CT_Types.new(), {PACKAGE_URI.rels_uri: self._package.rels.xml}
        types.add_default("rels", CT.OPC_RELATIONSHIPS)
        types.add_default("xml", CT.XML)
        for part in self._package.iter_parts():
            types.add_override(part.partname, part.content_type)
            members[part.partname] = serialize_part_xml(document) if part is self.document else part.blob
            if part.rels:
                members[part.partname.rels_uri] = part.rels.xml
        file = io.BytesIO()
        with ZipFile(file, "w") as archive:
            for name, content in {CONTENT_TYPES_URI: serialize_part_xml(types), **members}.items():
                method = ZIP_STORED if name.ext in ("png", "jpeg") else ZIP_DEFLATED
                archive.writestr(ZipInfo(name.membername), content, method, compresslevel=3)
        return file.getvalue()

    def _xml(self, name: str, content_type: str, element: Any) -> XmlPart:
        return XmlPart(PackURI(name), content_type, element, self._package)


def _obfuscated(font: bytes) -> tuple[str, bytes]:
    """A key, and the font with its first 32 bytes masked by that key backwards, as the standard has it."""
    key = uuid.UUID(bytes=hashlib.sha256(font).digest()[:16])
    head = bytes(byte ^ mask for byte, mask in zip(font, key.bytes[::-1] * 2, strict=False))
    return f"{{{str(key).upper()}}}", head + font[32:]
