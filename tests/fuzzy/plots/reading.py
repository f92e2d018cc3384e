"""Reads a plot back from its SVG. Places are in percent of the frame, from its left and from its bottom."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

MARKUP = '<i>&"'


def near(expected):
    return pytest.approx(np.array(expected, dtype=float), abs=0.03)


class Drawing:
    def __init__(self, markup):
        self.root = ElementTree.fromstring(markup)
        for element in self.root.iter():
            element.tag = element.tag.split("}")[-1]
        self.frame, self.size = self.root.find("g[@class='frame']"), (100, 100)
        if self.frame is None:
            self.frame = self.root if self.root.tag == "svg" else self.root.find("svg")
        elif (baseline := self.frame.find("line[@class='baseline']")) is not None:
            self.size = float(baseline.get("x2")), float(baseline.get("y2"))
        else:  # a map, whose rings are about its middle
            self.size = tuple(2 * float(self.frame.find("ellipse").get(name)) for name in ("cx", "cy"))
        self.parents = {child: parent for parent in self.frame.iter() for child in parent}

    def find(self, style, tag="*"):
        return [x for x in self.frame.iter(tag) if set(style.split()) <= set(x.get("class", "").split())]

    def points(self, element):
        if element.get("transform"):
            pairs = [re.findall(r"[\d.]+", element.get("transform"))]
        elif element.tag == "path" and self.parents[element].get("x"):
            pairs = [(self.parents[element].get("x"), self.parents[element].get("y"))]
        elif element.tag == "path":
            pairs = re.findall(r"([\d.]+),([\d.]+)", element.get("d"))
        else:
            names = {"line": ["x1 y1", "x2 y2"], "text": ["x y"]}.get(element.tag, ["cx cy"])
            pairs = [[element.get(name, "0") for name in pair.split()] for pair in names]
        shares = np.array([[float(x.rstrip("%")) for x in pair] for pair in pairs]) / self.size
        return 100 * np.array([shares[:, 0], 1 - shares[:, 1]]).T

    def of(self, style, tag="*"):
        """The points of every mark in this style, one after the other."""
        return np.concatenate([np.empty((0, 2)), *map(self.points, self.find(style, tag))])

    def xs(self, style, tag="*"):
        return self.of(style, tag)[:, 0]

    def label(self, words):
        (found,) = (x for x in self.frame.iter("text") if x.text == words)
        return self.points(found)[0]

    @property
    def across(self):
        """Each label of the horizontal axis, with its place."""
        beneath = (x for x in self.frame.iter("text") if x.get("dy") in ("17", "-6") and not self.points(x)[0, 1])
        return {x.text: round(self.points(x)[0, 0], 1) for x in beneath}

    @property
    def up(self):
        beside = (x for x in self.frame.iter("text") if x.get("text-anchor") == "end" and not self.points(x)[0, 0])
        return {x.text: round(self.points(x)[0, 1], 1) for x in beside}

    @property
    def legend(self):
        """Each key's words, with the style of its sample."""
        keys = [*self.root.iter("li"), *self.root.findall("g[@class='key']")]
        return {"".join(x.itertext()): x.find(".//*[@class]").get("class") for x in keys}

    @property
    def words(self):
        return " ".join(self.root.itertext())


def on_page(plot):
    return Drawing(plot.html())


def as_file(plot):
    return Drawing(plot.svg())


both_ways = pytest.mark.parametrize("read", [on_page, as_file])


def cells(html):
    """Those of a page's range columns: first the axis, then the bars."""
    return [Drawing(x) for x in re.findall(r'<svg aria-hidden="true"><(?:line|text).*?</svg>', html)]


def figure(html, name):
    return Drawing(re.search(rf'<figure class="plot {name}-plot.*?</figure>', html)[0])
