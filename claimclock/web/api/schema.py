"""The OpenAPI description. Inputs come from the models that read them, and answers from `shapes`."""

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic.json_schema import models_json_schema

from claimclock.activities.contacts import NewContact
from claimclock.activities.writing import NewLetter
from claimclock.basics.models import Model
from claimclock.portfolio.changing import PolicyChange
from claimclock.states.case import Case
from claimclock.states.steps import STEPS
from claimclock.states.tasks import NewTask, TaskChange
from claimclock.templates.letters.saved_texts import LetterText
from claimclock.web.api.shapes import ANSWERS, REF, Schema, list_of, ref

_MEANINGS = {
    401: "No valid token",
    403: "The user's role does not allow it, or the token is read-only",
    404: "Not found",
    409: "A guard refused the step, or the request conflicts with what is stored",
    412: "The claim no longer has a version that If-Match names; read it again",
    413: "Past a limit of size or nesting",
    422: "Malformed; `problems` names each field",
    503: "The database or Temporal is away; repeat with the same Idempotency-Key",
}
_ETAG = {"description": "The claim's `version` in quotes, for If-Match.", "schema": {"type": "string"}}


def body(name: str) -> Schema:
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": ref(name)}}}}


def answers(status: int, what: str, *errors: int) -> dict[int | str, Schema]:
    """`what` is a schema's name, or a media type."""
    content = {what: {}} if "/" in what else {"application/json": {"schema": ref(what)}}
    failed = {"application/json": {"schema": ref("Error")}}
    failures: dict[int | str, Schema] = {
        code: {"description": _MEANINGS[code], "content": failed} for code in sorted({401, 403, 422, 503, *errors})
    }
    headers = {"headers": {"ETag": _ETAG}} if what == "Claim" else {}
    return {status: {"description": "Done", "content": content, **headers}, **failures}


def openapi(app: FastAPI) -> Schema:
    if not app.openapi_schema:
        document = get_openapi(
            title=app.title, version=app.version, description=app.description, routes=app.routes, servers=app.servers
        )
        inputs: list[type[Model]] = [Case, NewTask, TaskChange, NewLetter, NewContact, LetterText, *STEPS.values()]
        inputs.append(PolicyChange)
        models = models_json_schema([(model, "validation") for model in inputs], ref_template=REF)[1]["$defs"]
        for step in STEPS.values():
            models[step.__name__]["required"] = ["step", *models[step.__name__].get("required", [])]
            models[step.__name__].setdefault("description", step.title.to("en"))
        models["Step"] = {"oneOf": [ref(step.__name__) for step in STEPS.values()]}
        models["Case"]["properties"]["steps"] = list_of(ref("Step"))
        document["components"]["schemas"] = document["components"].get("schemas", {}) | models | ANSWERS
        app.openapi_schema = document
    return app.openapi_schema
