"""Loading templates without their indentation, which is for their readers and would double the size of a page."""

import re
from typing import Any

from django.template import Template
from django.template.base import TextNode
from django.template.loaders import base, cached

# The lines of a <pre> start at the margin, and so are left alone.
_INDENTATION = re.compile(r"\n\s* ")


class _Unindenting(base.Loader):
    def get_template(self, template_name: str, skip: Any = None) -> Template:
        template = super().get_template(template_name, skip)
        # This is done after parsing, so that an error still names its line.
        for node in template.nodelist.get_nodes_by_type(TextNode):
            assert isinstance(node, TextNode)
            node.s = _INDENTATION.sub(" ", node.s)
        return template


class Loader(cached.Loader, _Unindenting):
    """Does so once for each template."""
