"""The OpenAPI description. Inputs come from the models that read them."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic.json_schema import models_json_schema

from claimclock.basics.models import Model
from claimclock.states.case import Case
from claimclock.states.deadlines import Status
from claimclock.states.state import State
from claimclock.states.steps import STEPS

Schema = dict[str, Any]
REF = "#/components/schemas/{model}"
_MEANINGS = {
    401: "No valid token",
    403: "The user's role does not allow it",
    404: "Not found",
    409: "A guard refused the step, or the request conflicts with what is stored",
    412: "The claim no longer has a version that If-Match names; read it again",
    413: "Past a limit of size or nesting",
    422: "Malformed; `problems` names each field",
    503: "The database or Temporal is away; repeat with the same Idempotency-Key",
}
_TEXT, _FLAG, _WHOLE = {"type": "string"}, {"type": "boolean"}, {"type": "integer"}
_ETAG = {"description": "The claim's `version` in quotes, for If-Match.", "schema": _TEXT}
_MAYBE_TEXT = {"type": ["string", "null"]}
_MONEY = {"type": "string", "pattern": r"^-?\d+\.\d\d$"}


def _ref(name: str) -> Schema:
    return {"$ref": REF.format(model=name)}


def _object(required: Schema, optional: Schema | None = None) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


_STANDING = {
    "id": _TEXT,
    "number": _TEXT,
    "state": {"enum": [state.value for state in State]},
    "turn": {"enum": ["insurer", "claimant", "third_party", None]},
    "handler": _MAYBE_TEXT,
    "overdue": _FLAG,
    "stalled": _FLAG,
}
_REVIEWED = {"by": _WHOLE, "confirmed": _FLAG}
_LISTED = {"due": _MAYBE_TEXT, "penalty": _MONEY, "lifted": _WHOLE, "to_confirm": _FLAG, "penalty_taken_off": _MONEY}
_ANSWERS = {
    "Object": {"type": "object"},
    "Deadline": _object(
        {
            "due": _MAYBE_TEXT,
            "status": {"enum": [status.value for status in Status]},
            "clause": _TEXT,
            "explanation": _TEXT,
            "provisional": _FLAG,
        }
    ),
    "Claim": _object(
        _STANDING
        | {
            "version": _TEXT,
            "warnings": _list(_TEXT),
            "next_steps": _list(_TEXT),
            "allowed_steps": _list(_TEXT),
            "blocked_steps": {"type": "object", "additionalProperties": _object({"code": _TEXT, "message": _TEXT})},
            "deadlines": {"type": "object", "additionalProperties": _ref("Deadline")},
            "journal": _list(_object({"step": _TEXT, "at": _TEXT, "entry": _WHOLE, "recorded_at": _TEXT})),
            "letters": _list(_object({"kind": _TEXT, "recipient": _TEXT, "status": _TEXT, "error": _MAYBE_TEXT})),
            "papers": _list(_object({"id": _WHOLE, "kind": _TEXT, "title": _TEXT})),
            "likely_duplicates": _list(_object({"id": _TEXT, "number": _TEXT})),
            "reserve": _MONEY,
            "lifted_breaches": _list(_object({"deadline": _TEXT, "due": _TEXT, "penalty": _MONEY} | _REVIEWED)),
            "payee_changes": _list(
                _object({"role": _TEXT, "was_account": _MAYBE_TEXT, "account": _MAYBE_TEXT} | _REVIEWED)
            ),
        },
        {
            "indemnity": _MONEY,
            "outstanding": _MONEY,
            "overpaid": _MONEY,
            "calculation": _list(_object({"title": _TEXT, "formula": _TEXT, "clause": _TEXT, "amount": _MONEY})),
            "payees": _list(_object({"role": _TEXT, "amount": _MONEY})),
            "penalty": _object({"kind": _TEXT, "days": _WHOLE, "amount": _MONEY, "periods": _list({"type": "object"})}),
        },
    ),
    "ClaimPage": _object(
        {
            "items": _list(_object(_STANDING | _LISTED)),
            "total": _WHOLE,
            "next_offset": {"type": ["integer", "null"]},
        }
    ),
    "EventPage": _object(
        {
            "items": _list(_object({"cursor": _WHOLE, "claim_id": _TEXT, "step": _TEXT, "data": {"type": "object"}})),
            "next_cursor": _WHOLE,
        }
    ),
    "Error": _object(
        {"error": _TEXT},
        {
            "problems": _list(_object({"field": _TEXT, "message": _TEXT})),
            "refused": _object(
                {"index": _WHOLE, "step": _TEXT, "code": _TEXT, "clause": _MAYBE_TEXT, "message": _TEXT}
            ),
        },
    ),
}


def body(name: str) -> Schema:
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": _ref(name)}}}}


def answers(status: int, what: str, *errors: int) -> dict[int | str, Schema]:
    """`what` is a schema's name, or a media type."""
    content = {what: {}} if "/" in what else {"application/json": {"schema": _ref(what)}}
    failed = {"application/json": {"schema": _ref("Error")}}
    failures: dict[int | str, Schema] = {
        code: {"description": _MEANINGS[code], "content": failed} for code in sorted({401, 422, 503, *errors})
    }
    headers = {"headers": {"ETag": _ETAG}} if what == "Claim" else {}
    return {status: {"description": "Done", "content": content, **headers}, **failures}


def openapi(app: FastAPI) -> Schema:
    if not app.openapi_schema:
        document = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
        inputs: list[type[Model]] = [Case, *STEPS.values()]
        models = models_json_schema([(model, "validation") for model in inputs], ref_template=REF)[1]["$defs"]
        for step in STEPS.values():
            models[step.__name__]["required"] = ["step", *models[step.__name__].get("required", [])]
        models["Step"] = {"oneOf": [_ref(step.__name__) for step in STEPS.values()]}
        models["Case"]["properties"]["steps"] = _list(_ref("Step"))
        document["components"]["schemas"] = document["components"].get("schemas", {}) | models | _ANSWERS
        app.openapi_schema = document
    return app.openapi_schema
