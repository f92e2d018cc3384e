"""Plots that are defined once, and drawn either for a page or as a file.

A function such as `membership.membership_plot` puts `marks` on two `axes` and returns a `plot.Plot`. Rows of bars on
one axis are a `ranges.RangePlot`. `writer` turns the marks of both into SVG, with the looks that `styles` names.
"""
