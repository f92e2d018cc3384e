"""Plots on a page. The plot layer escapes every text, so its markup is safe."""

from django import template
from django.utils.safestring import SafeString, mark_safe

from fuzzy.plots.membership import scale_plot
from fuzzy.plots.plot import Plot
from fuzzy.plots.ranges import Bar, RangePlot

register = template.Library()
register.filter(scale_plot)


@register.filter
def drawn(plot: Plot) -> SafeString:
    return mark_safe(plot.html())


@register.filter
def drawn_axis(plot: RangePlot) -> SafeString:
    return mark_safe(plot.axis_html())


@register.filter
def drawn_bar(plot: RangePlot, bar: Bar) -> SafeString:
    return mark_safe(plot.bar_html(bar))
