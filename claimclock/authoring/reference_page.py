"""docs/rulebook-reference.md, made from the JSON Schema: `claimclock rulebook schema --markdown`."""

import json
from collections.abc import Iterator
from typing import Any

from claimclock.authoring.schema import json_schema
from claimclock.law.duties import standard_duties
from claimclock.rulebooks.moments import MOMENTS
from claimclock.states.steps import STEPS

_OPENING = """\
# Rulebook reference

Every key of a rulebook, for look-up. To learn the format, read [writing a rulebook](writing-a-rulebook.md).

```yaml
deadlines:
  payout: {term: 20 working days, start: complete, clause: "9.2"}
```

**Bold** keys are required. A *title* is `{ru: ..., en: ...}`. A *name* is up to 40 small Latin letters, digits and `_`.
A *term* is a number and a [unit](writing-a-rulebook.md#units). A key with no value counts as left out.
`claimclock rulebook schema --markdown` writes this page, so change the models' descriptions and not the page.
"""
_PLAIN = {"string": "text", "boolean": "true or false", "integer": "whole number", "number": "number"}
Schema = dict[str, Any]


def reference_page() -> str:
    schema = json_schema()
    lines, order = [_OPENING], ["Rulebook"]
    for name in order:
        lines += _section(name, schema["$defs"].get(name, schema), order)
    return "\n".join([*lines, *_names()])


def _section(name: str, model: Schema, order: list[str]) -> Iterator[str]:
    """Adds to `order` the models that this one refers to."""
    yield f"## {name}\n"
    if about := model.get("description"):
        yield f"{about}\n"
    yield "| Key | Value | Default | Meaning |\n|---|---|---|---|"
    for key, field in model["properties"].items():
        shown = f"**`{key}`**" if key in model.get("required", ()) else f"`{key}`"
        default = field.get("default")
        written = "" if default in (None, []) else f"`{json.dumps(default).strip(chr(34))}`"
        yield f"| {shown} | {_kind(field, order)} | {written} | {field['description']} |"
    yield ""


def _kind(field: Schema, order: list[str]) -> str:
    if "$ref" in field:
        name = field["$ref"].rpartition("/")[2]
        order += [name] * (name not in order)
        return f"[{name}](#{name.lower()})"
    if "anyOf" in field:
        kinds = dict.fromkeys(_kind(each, order) for each in field["anyOf"] if each.get("type") != "null")
        return " or ".join(kinds).replace("text or number", "number")
    if choices := field.get("enum") or ([field["const"]] if "const" in field else None):
        return ", ".join(f"`{each}`" for each in choices)
    if field["type"] == "array":
        return f"list ({_kind(field['items'], order)})"
    if field["type"] == "object":
        values = next(iter(field.get("patternProperties", {}).values()), field.get("additionalProperties"))
        if isinstance(values, dict):
            return f"mapping ({_kind(values, order)})"
        return "title" if "ru" in field.get("properties", ()) else "mapping"
    if "pattern" in field:
        return "name"
    return "term" if "10 working days" in field.get("examples", ()) else _PLAIN.get(str(field["type"]), "text")


def _names() -> Iterator[str]:
    yield "## Standard deadlines\n\n| Name | Title | Whose |\n|---|---|---|"
    yield from (f"| `{name}` | {duty.title} | {duty.party} |" for name, duty in standard_duties().items())
    yield "\n## Moments\n\n| Name | Is |\n|---|---|"
    yield from (f"| `{name}` | {str(words).capitalize()} |" for name, words in MOMENTS.items())
    yield "\n## Steps\n\nTheir fields are in [the case file](case-file.md#steps).\n"
    yield "| Name | Title | In Russian |\n|---|---|---|"
    yield from (f"| `{name}` | {step.title} | {step.title.to('ru')} |" for name, step in sorted(STEPS.items()))
    yield ""
