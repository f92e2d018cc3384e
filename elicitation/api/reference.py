"""The schema, and a page that is drawn from it."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator


@cache
def _schema() -> dict[str, Any]:
    found: dict[str, Any] = SchemaGenerator().get_schema(request=None, public=True)  # type: ignore[no-untyped-call]
    return found


@login_not_required
@require_safe
def schema(request: HttpRequest) -> JsonResponse:
    return JsonResponse(_schema())


def _type(node: dict[str, Any]) -> tuple[str, str]:
    """In words, and the name of the shape that it refers to."""
    if "$ref" in node:
        name = node["$ref"].rpartition("/")[2]
        target = _schema()["components"]["schemas"][name]
        return _type(target) if "enum" in target else (name, name)
    if "enum" in node:
        return " | ".join(map(str, node["enum"])), ""
    if node.get("type") == "array":
        words, name = _type(node["items"])
        return f"list of {words}", name
    if parts := node.get("allOf") or node.get("oneOf"):
        return " or ".join(_type(part)[0] for part in parts), _type(parts[0])[1]
    return node["format"] if node.get("type") == "string" and "format" in node else node.get("type", "any"), ""


def _body(holder: dict[str, Any]) -> list[tuple[str, str, str]]:
    return [(media, *_type(each["schema"])) for media, each in holder.get("content", {}).items()]


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    groups = defaultdict(list)
    for where, operations in _schema()["paths"].items():
        for method, each in operations.items():
            status = next(iter(each["responses"]))
            groups[each["tags"][0]].append(
                {
                    "method": method.upper(),
                    "path": where,
                    "title": each["operationId"].replace("_", " ").capitalize(),
                    "description": each.get("description", ""),
                    "status": status,
                    "takes": _body(each.get("requestBody", {})),
                    "gives": _body(each["responses"][status]),
                }
            )
    shapes = [
        (
            name,
            [
                (key, *_type(field), key in shape.get("required", ()), field.get("description", ""))
                for key, field in shape["properties"].items()
            ],
        )
        for name, shape in _schema()["components"]["schemas"].items()
        if "properties" in shape
    ]
    return render(request, "elicitation/api.html", {"groups": dict(groups), "shapes": shapes})
