"""Sample rulebooks for tests: a built-in one with some keys changed."""

import json

from claimclock.rulebooks.library import Library

ESTIMATE = {
    "title": {"ru": "Смета подрядчика", "en": "A contractor's estimate"},
    "party": "claimant",
    "term": "10 working days",
    "start": "inspection",
    "ends": "estimate_received",
    "clause": "7.9",
}
EXPERT_CASE = {
    "title": {"ru": "Назначена экспертиза", "en": "An expert is at work"},
    "clause": "9.8",
    "pauses": ["payout", "inquiry_notice"],
    "awaits": "answer",
}


def varied_home():
    """`invented-home`, with a duty of the claimant's and a ground that pauses two deadlines."""
    rules = Library().get("invented-home").as_json() | {"name": "varied-home", "examples": []}
    rules["events"]["estimate_received"] = {"title": {"ru": "Получена смета", "en": "The estimate came"}}
    rules["deadlines"]["estimate"] = ESTIMATE
    rules["deferrals"]["expert"] = EXPERT_CASE
    return rules


def put_in(folder, rules):
    (folder / "rulebooks").mkdir(exist_ok=True)
    (folder / "rulebooks" / f"{rules['name']}.yaml").write_text(json.dumps(rules, ensure_ascii=False), "utf-8")
