"""The schema, the reference page, the guide's recipes and the sentences all say what the models do."""

import json
import re

import pytest
import yaml
from jsonschema_rs import validator_for

from claimclock.authoring import sentences
from claimclock.authoring.reference_page import reference_page
from claimclock.authoring.schema import json_schema
from claimclock.authoring.settlement_sentences import settlement
from claimclock.basics.files import parse
from claimclock.law.terms import Unit
from claimclock.rulebooks.library import BUILT_IN, Library
from claimclock.rulebooks.moments import MOMENTS
from claimclock.rulebooks.schema import Rulebook
from tests.authoring.support import PAYOUT, edited, faults, laid_over
from tests.domain.sample import ROOT

GUIDE = (ROOT / "docs/writing-a-rulebook.md").read_text(encoding="utf-8")
RECIPES = re.findall(r"```yaml\n(.*?)```", GUIDE, re.DOTALL)


def as_an_editor_reads(text):
    return json.loads(json.dumps(yaml.safe_load(re.sub(r"- (\d{4}-\d\d-\d\d):", r"- '\1':", text)), default=str))


def with_recipe(recipe, read=parse):
    book, changes = read(edited()), read(recipe)
    deadlines = book["deadlines"] | changes.pop("deadlines", {})
    return laid_over(book, changes) | {"deadlines": deadlines}


def test_the_reference_page_is_current():
    """If not: claimclock rulebook schema --markdown > docs/rulebook-reference.md"""
    assert (ROOT / "docs/rulebook-reference.md").read_text(encoding="utf-8") == reference_page()


def test_the_guide_has_every_start_and_unit():
    assert [
        name for name in (*MOMENTS, *(unit.rstrip("s") for unit in Unit)) if not re.search(f"{name}s?`", GUIDE)
    ] == []


@pytest.mark.parametrize("recipe", RECIPES, ids=range(len(RECIPES)))
def test_each_recipe_passes_check_and_the_schema_and_reads_back(recipe):
    assert faults(json.dumps(with_recipe(recipe), indent=1)) == []
    validator_for(json_schema()).validate(with_recipe(recipe, as_an_editor_reads))
    for reading in sentences.duties(Rulebook.read(with_recipe(recipe))):
        assert not re.search("[a-z]", reading.text.to("ru"))
        assert not re.search("[а-я_]", reading.text.to("en"))


def test_the_schema_takes_the_built_in_rulebooks_and_marks_a_misspelt_key():
    schema = validator_for(json_schema())
    for file in BUILT_IN.iterdir():
        schema.validate(as_an_editor_reads(file.read_text(encoding="utf-8")))
    assert not schema.is_valid(as_an_editor_reads(edited(("{term: 5", "{trem: 5"))))


@pytest.mark.parametrize(
    ("rule", "ru", "en"),
    [
        (
            "term: 21 working days, start: complete",
            "выплатить возмещение или отказать в выплате в течение 21 рабочего дня "
            "со дня получения последнего документа",
            "pay or refuse within 21 working days of the receipt of the last document",
        ),
        (
            "start: act, limits: [{term: 48 hours}, {term: 1 month, start: decision_due}]",
            "выплатить возмещение в течение 48 часов с момента подписания страхового акта, но не позднее 1 месяца "
            "со дня окончания срока на решение",
            "pay within 48 hours of the signing of the act, "
            "but no later than 1 month after the end of the term for the decision",
        ),
    ],
)
def test_a_duty_reads_as_a_sentence(rule, ru, en):
    book = Rulebook.read(parse(edited((PAYOUT, f"  payout: {{{rule}, clause: '9.2'}}\n"))))
    (text,) = [each.text for each in sentences.duties(book) if each.name == "payout"]
    assert text.to("ru").startswith(f"Страховщик обязан {ru} (п.\u00a09.2).")
    assert text.to("en").startswith(f"The insurer must {en} (clause 9.2).")


def test_the_settlement_reads_as_sentences():
    said = " ".join(map(str, settlement(Library().get("invented-home"))))
    for words in ("at least 80% of the item's value", "value, less salvage (clause 11.2)", "documents 2 times"):
        assert words in said
