"""A table as Word's XML. Adding cells one by one takes seconds for a season of daily rows."""

from collections.abc import Sequence
from xml.sax.saxutils import escape, quoteattr

from docx.oxml import parse_xml
from docx.oxml.xmlchemy import BaseOxmlElement

from ..blocks import Cell
from .document import printable
from .paper import PADDING, Fitted, gutters, text_of
from .word_styles import INK, TABLE_STYLE, W, cell_style

_PANEL_RULE = f'<w:tcBorders><w:left w:val="single" w:sz="4" w:color="{INK}"/></w:tcBorders>'


def element(fitted: Fitted) -> BaseOxmlElement:
    table = fitted.table
    twips = [round(width * 20) for width in fitted.widths]
    styles = [cell_style(numeric=n, small=fitted.small).replace(" ", "") for n in table.numeric]

    margins = [
        f'<w:tcMar><w:left w:w="{(PADDING + gutter) * 20:.0f}" w:type="dxa"/></w:tcMar>'
        * bool(gutter)
        for gutter in gutters(table, fitted.panel)
    ]

    def row(cells: Sequence[Cell], *, with_next: bool, heading: bool = False) -> str:
        xml = f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * heading}</w:trPr>"
        for i, cell in enumerate(cells):
            starts_panel = bool(i and fitted.panel and i % fitted.panel == 0)
            xml += (
                f'<w:tc><w:tcPr><w:tcW w:w="{twips[i]}" w:type="dxa"/>{_PANEL_RULE * starts_panel}'
                f'{margins[i]}<w:vAlign w:val="{"bottom" if heading else "top"}"/></w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="{styles[i]}"/>{"<w:keepNext/>" * with_next}</w:pPr>'
                f"<w:r><w:t>{escape(printable(text_of(cell)))}</w:t></w:r></w:p></w:tc>"
            )
        return f"{xml}</w:tr>"

    body = [*table.rows, *filter(None, [table.total])]
    rows = [row(table.columns, with_next=True, heading=True)]
    for n, cells in enumerate(body, 1):
        # Neither end of a long table is left alone on a page, nor is its note.
        held = fitted.short or n < 3 or n > len(body) - 3
        rows.append(row(cells, with_next=held if n < len(body) else bool(table.note)))
    total = int(bool(table.total))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return parse_xml(
        f'<w:tbl {W}><w:tblPr><w:tblStyle w:val="{TABLE_STYLE}"/>'
        f'<w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblLook w:val="{0x620 + 0x40 * total:04X}" w:firstRow="1" w:lastRow="{total}"'
        ' w:firstColumn="0" w:lastColumn="0" w:noHBand="1" w:noVBand="1"/>'
        f"<w:tblCaption w:val={quoteattr(printable(table.caption)[:250])}/></w:tblPr>"
        f"<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
