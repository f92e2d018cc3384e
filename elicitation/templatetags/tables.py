"""Tables of results on a page and in the PDF. Their renderer escapes every text, so its markup is safe."""

from django import template
from django.utils.safestring import SafeString, mark_safe

from fuzzy.tables import markup
from fuzzy.tables.cells import Cell
from fuzzy.tables.table import ResultTable

register = template.Library()


@register.simple_tag
def result_table(table: ResultTable, style: str = "", columns: str = "") -> SafeString:
    """`style` holds its CSS classes, and `columns` the keys of those to show instead of its usual ones."""
    return mark_safe(table.showing(columns or table.usual).html(style))


@register.filter
def cell_content(cell: Cell) -> SafeString:
    """What a table's cell holds, for use outside the table."""
    return mark_safe(markup.content(cell))
