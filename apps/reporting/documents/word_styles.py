"""The styles of a Word document. All formatting is in them, so an editor can restyle it whole."""

from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from . import paper

# Every Word has these, and LibreOffice has fonts of the same widths.
SERIF, SANS = "Times New Roman", "Arial"
INK, RIVER, QUIET, CAUTION = "1F2A2E", "17434F", "535F62", "6F4A00"
TABLE_STYLE = "ReportTable"
W = nsdecls("w")
_WORDS_OWN = ("toc 1", "TOC Heading", "Bibliography")

_RULE = f'w:val="single" w:sz="8" w:space="0" w:color="{INK}"'
_PADDING = f'w:w="{paper.PADDING * 20:.0f}" w:type="dxa"'
_TABLE = f"""
<w:style {W} w:type="table" w:customStyle="1" w:styleId="{TABLE_STYLE}">
  <w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:top {_RULE}/><w:bottom {_RULE}/>
      <w:insideH w:val="single" w:sz="2" w:space="0" w:color="D9D6C9"/>
    </w:tblBorders>
    <w:tblCellMar><w:left {_PADDING}/><w:right {_PADDING}/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr><w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders></w:tcPr>
  </w:tblStylePr>
  <w:tblStylePr w:type="lastRow">
    <w:rPr><w:b/></w:rPr><w:tcPr><w:tcBorders><w:top {_RULE}/></w:tcBorders></w:tcPr>
  </w:tblStylePr>
</w:style>"""


def cell_style(*, numeric: bool, small: bool) -> str:
    return f"Table {'Number' if numeric else 'Text'}{' Small' * small}"


def define(word: WordDocument, *, one_page: bool) -> None:
    def style(
        name: str, font: str, size: float, before: float, after: float, color: str = INK
    ) -> None:
        if name not in word.styles:
            added = word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name in _WORDS_OWN)
            added.base_style = word.styles["Normal"]
        own = word.styles[name]
        # The template names theme fonts, which would win over any that is set here.
        for element in own.element.xpath("w:rPr/w:rFonts | w:rPr/w:spacing | w:pPr/w:pBdr"):
            element.getparent().remove(element)
        own.font.name, own.font.size, own.font.color.rgb = (
            font,
            Pt(size),
            RGBColor.from_string(color),
        )
        spacing = own.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1

    font, size, gap = (SANS, 9, 3) if one_page else (SERIF, 11, 6)
    style("Normal", font, size, 0, gap)
    style("Title", SERIF, 15 if one_page else 22, 0, 2, RIVER)
    style("Subtitle", SANS, 9, 0, 2 * gap, QUIET)
    style("Heading 1", SERIF, *((11, 5, 2) if one_page else (15, 18, 5)), RIVER)
    style("Heading 2", SERIF, 12, 12, 3, RIVER)
    style("Caption", SANS, 8 if one_page else 9, 2 if one_page else 8, 2 if one_page else 4)
    style("Figure", font, size, gap, 0)
    style("Note", SANS, 8, 2, gap if one_page else 8, QUIET)
    style("After Table", SANS, 3 if one_page else 6, 0, 0)
    style("Notice", SANS, 9, gap / 2, gap, CAUTION)
    style("Estimate", SANS, size, gap / 2, gap)
    style("List Bullet", font, size, 0, 3)
    style("Bibliography", font, size, 0, 4)
    style("toc 1", font, 10, 0, 0)
    style("TOC Heading", SERIF, 12, 10, 3, RIVER)
    style("Header", SANS, 8, 0, 0, CAUTION)
    style("Footer", SANS, 8, 0, 0, QUIET)
    for numeric in (False, True):
        for small in (False, True):
            name = cell_style(numeric=numeric, small=small)
            style(name, SANS, paper.SMALL if small else paper.USUAL, 1.2, 1.2)
            if numeric:
                word.styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT

    styles = word.styles
    styles["Subtitle"].font.italic = styles["Caption"].font.bold = False
    for name in ("Title", "Header", "TOC Heading"):
        styles[name].font.bold = True
    styles["Normal"].paragraph_format.widow_control = True
    for name in ("Figure", "Estimate", "Heading 1", "Heading 2"):
        styles[name].paragraph_format.keep_with_next = True
    for name in ("Header", "Footer"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    hanging = styles["Bibliography"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Pt(18), Pt(-18)
    shading = parse_xml(f'<w:shd {W} w:val="clear" w:color="auto" w:fill="FDF1CF"/>')
    styles["Notice"].element.pPr.insert(0, shading)
    styles.element.append(parse_xml(_TABLE))
    # Otherwise Word opens the file in its compatibility mode.
    for setting in word.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
