"""A rulebook's JSON Schema, for editors. Its descriptions are the docstrings of the models and of their fields."""

import ast
import inspect
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from claimclock.authoring.examples import MOST_EXAMPLES, Example
from claimclock.law.statutes import CitedTerm
from claimclock.rulebooks.moments import MOMENTS
from claimclock.rulebooks.schema import Ceiling, Rulebook

_EXAMPLES = {
    "type": "array",
    "items": {"$ref": "#/$defs/Example"},
    "maxItems": MOST_EXAMPLES,
    "description": "Cases with their expected results, which `rulebook check` runs. They are no part of the edition.",
}


def json_schema() -> dict[str, Any]:
    _, schema = models_json_schema([(Rulebook, "validation"), (Example, "validation")], schema_generator=_AsWritten)
    book = schema["$defs"].pop("Rulebook")
    book["properties"]["examples"] = _EXAMPLES
    return {"$schema": GenerateJsonSchema.schema_dialect, **book, **schema}


def descriptions(model: type[BaseModel]) -> dict[str, str]:
    """Pydantic can read these itself, but would then parse the source at every start of every command."""
    found = {}
    for base in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        (definition,) = ast.parse(inspect.getsource(base)).body
        for field, words in pairwise(getattr(definition, "body", [])):
            match field, words:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    found[name] = " ".join(text.split())
    return found


class _AsWritten(GenerateJsonSchema):
    """The reader takes more spellings than the models' types show, and an editor must not mark those as wrong."""

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        """An editor sees a clause such as 9.1 as a number."""
        return super().str_schema(schema) | ({} if "pattern" in schema else {"type": ["string", "number"]})

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        mapping = super().dict_schema(schema)
        return mapping | ({"additionalProperties": False} if "patternProperties" in mapping else {})

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        """One name may stand for a list of one."""
        inner = super().function_before_schema(schema)
        return {"anyOf": [inner["items"], inner]} if inner.get("type") == "array" else inner

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        model, described = schema["cls"], super().model_schema(schema)
        for name, words in descriptions(model).items():
            described["properties"][name]["description"] = words
        if model is CitedTerm:
            described["properties"]["term"]["description"] = "How long it is."
            described["properties"]["clause"]["description"] = "The clause that sets it."
        if "start" in described["properties"]:
            described["properties"]["start"]["examples"] = list(MOMENTS)
        return described | ({"type": ["object", "string", "number"]} if model is Ceiling else {})
