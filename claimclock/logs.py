"""Logs as JSON lines. An exception's own message may quote a claim, so only its type and its stack are written."""

import json
import logging
import traceback
from datetime import UTC, datetime

FIELDS = ("claim", "step", "outcome", "letter", "method", "route", "status", "ms", "count", "action", "login")
# Of a record from the core of Temporal's SDK. Its other fields may quote a failure.
SDK_FIELDS = ("workflow_id", "run_id", "workflow_type", "activity_type", "attempt")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        line |= {name: getattr(record, name) for name in FIELDS if hasattr(record, name)}
        if core := getattr(record, "temporal_log", None):
            line |= {name: core.fields[name] for name in SDK_FIELDS if name in core.fields}
        if record.exc_info and record.exc_info[0]:
            frames = traceback.extract_tb(record.exc_info[2])
            line["error"] = record.exc_info[0].__name__
            line["stack"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames[-12:]]
        return json.dumps(line, ensure_ascii=False, default=str)


def set_up_logs(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    # Libraries stay at WARNING: below it they log addresses and message bodies.
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("claimclock").setLevel(level)
