"""Parse XML that may come from anywhere, within fixed limits."""

import re
from reprlib import repr as brief
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import ContentHandler, SAXParseException

from defusedxml import DefusedXmlException
from defusedxml.sax import make_parser

MAX_DEPTH = 100
MAX_ELEMENTS = 100_000

# XML forbids "--" in a comment, and a comment before <?xml ...?>. Robot software reads both.
_COMMENT = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:(-->)|\Z)", re.DOTALL)


class _TreeBuilder(ContentHandler):
    """Prefixes go unchecked: many real files never declare them."""

    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self.depth = self.count = 0

    def startElement(self, name: str, attrs: Any) -> None:
        self.depth, self.count = self.depth + 1, self.count + 1
        if self.depth > MAX_DEPTH:
            raise ValueError(f"The XML nests deeper than the limit of {MAX_DEPTH} levels.")
        if self.count > MAX_ELEMENTS:
            raise ValueError(f"The XML has more than the limit of {MAX_ELEMENTS:,} elements.")
        self.tree.start(name, dict(attrs))

    def characters(self, content: str) -> None:
        self.tree.data(content)

    def endElement(self, name: str) -> None:
        self.depth -= 1
        self.tree.end(name)


def parse_xml(text: str) -> Element:
    """Return the root element. Raise ValueError if the XML is broken or over a limit."""
    builder, parser = _TreeBuilder(), make_parser()
    parser.setContentHandler(builder)
    parser.forbid_dtd = True  # Entities and default attributes can both blow a small file up.
    text = _COMMENT.sub(lambda match: "\n" * match[0].count("\n") if match[1] else match[0], text)
    start = len(text) - len(text.lstrip())
    try:
        parser.feed(text[start:])
        parser.close()
    except SAXParseException as error:
        line = text.count("\n", 0, start) + (error.getLineNumber() or 1)
        near = "".join(text.split("\n")[line - 1 : line])[
            max(0, (error.getColumnNumber() or 0) - 12) :
        ]
        where = f", near {brief(near[:24].strip())}" if near.strip() else ""
        raise ValueError(
            f"The XML is broken at line {line}{where}: {error.getMessage()}."
        ) from None
    except DefusedXmlException:
        raise ValueError(
            "The XML has a <!DOCTYPE>, which can declare entities, and those are never expanded. "
            "Remove it, and write any entity's value in its place."
        ) from None
    return builder.tree.close()
