"""The log's two formats. Neither shows a link or a token that would let someone in."""

import json
import logging
import re
from datetime import UTC, datetime

_SECRET = re.compile(r"(/answer/|/join/|/reset/[\w-]+/|tholos_(?=[\w-]{40}))[\w-]+|(://[^/\s:@]*:)[^/\s]+(?=@)")


def _without_secrets(text: str) -> str:
    return _SECRET.sub(r"\1\2…", text)


class Plain(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _without_secrets(super().format(record))


class Json(logging.Formatter):
    """One object a line, with whatever a record holds in `fields`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname,
            "logger": record.name,
        }
        line |= {"message": _without_secrets(record.getMessage()), **getattr(record, "fields", {})}
        if record.exc_info:
            line["exception"] = _without_secrets(self.formatException(record.exc_info))
        return json.dumps(line, default=str)
