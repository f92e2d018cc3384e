import json
import logging

from tholos.server import logs


def test_the_log_holds_no_link():
    record = logging.makeLogRecord({"msg": "Error: %s", "args": ("/answer/abc234xyz/rounds/1/save/",)})
    record.exc_info = (
        ValueError,
        ValueError(f"/join/abc /reset/MQ/abc-1 tholos_{'a' * 40} postgres://me:abc@db"),
        None,
    )
    for line in (logs.Plain().format(record), str(json.loads(logs.Json().format(record)))):
        assert "Error: /answer/…/rounds/1/save/" in line
        assert "/join/… /reset/MQ/… tholos_… postgres://me:…@db" in line
