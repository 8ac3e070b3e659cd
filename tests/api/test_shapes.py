"""The OpenAPI description names every field that an answer has, and every step."""

import json

import jsonschema_rs

from claimclock.states.steps import STEPS
from claimclock.web.api.shapes import ANSWERS
from tests.domain.test_cases import CASES, outcome
from tests.support.cases import case, unpaid_act

OF_THE_TEST = ("working", "reserves", "estimates")


def closed(schema):
    """The same, but refusing a field that it does not name."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "required" in schema else {}
    return shut | {name: closed(value) for name, value in schema.items()}


def faults(schema, *answers):
    validator = jsonschema_rs.validator_for(closed(schema | {"components": {"schemas": ANSWERS}}))
    errors = (error for answer in answers for error in validator.iter_errors(json.loads(json.dumps(answer))))
    return {
        f"{[part for part in error.instance_path if isinstance(part, str)]}: {error.message[:150]}" for error in errors
    }


def test_every_field_of_every_sample_assessment_is_described():
    results = [result for entry in CASES if "state" in (result := outcome(entry))]
    shown = [
        {name: value for name, value in each.items() if name not in OF_THE_TEST} | {"number": "1"} for each in results
    ]
    assert faults(ANSWERS["Claim"] | {"required": ["state"]}, *shown) == set()
    assert {"awards", "bounces", "supplement"} <= {name for each in shown for name in each if each[name]}


async def test_every_field_of_the_answers_is_described(department):
    booked = [
        {"step": "schedule_inspection", "at": "2025-03-04", "scheduled_for": "2025-03-05T10:00"},
        {"step": "record_dispute", "forum": "court", "reference": "2-1", "hearings": ["2060-03-05T10:00"]},
    ]
    claims, http = (
        [await department.register(each) for each in (unpaid_act(), case(steps=booked))],
        department.http("admin"),
    )
    task = await http.post(f"/api/v1/claims/{claims[0]}/tasks", json={"title": "Call", "due": "2025-03-05"})
    refused = await http.post(f"/api/v1/claims/{claims[1]}/steps", json={"step": "sign_act"})
    assert faults(ANSWERS["Task"], task.json()) | faults(ANSWERS["Error"], refused.json()) == set()
    for shape, path in (
        *(("Claim", f"claims/{claim}") for claim in claims),
        ("ClaimPage", "claims"),
        ("EventPage", "events"),
        ("TaskList", f"claims/{claims[0]}/tasks"),
        ("TaskPage", "tasks"),
        ("InspectionList", "inspections?day=2025-03-05"),
    ):
        answer = (await http.get(f"/api/v1/{path}")).json()
        assert answer.get("items", True), path
        assert faults(ANSWERS[shape], answer) == set(), path


async def test_every_step_is_described_with_its_fields(department):
    models = (await department.http().get("/openapi.json")).json()["components"]["schemas"]
    described = [models[each["$ref"].rpartition("/")[2]] for each in models["Step"]["oneOf"]]
    assert {each["properties"]["step"]["const"]: set(each["properties"]) for each in described} == {
        name: set(step.model_fields) for name, step in STEPS.items()
    }
    assert all(each["description"] for each in described)
