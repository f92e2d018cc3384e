"""Keeping links that let someone in out of the log."""

import logging
import re

_LINK = re.compile(r"(/answer/|/join/|/reset/[\w-]+/)[\w-]+")


class WithoutLinks(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _LINK.sub(r"\1…", record.getMessage()), None
        return True
