import csv
import email
import io
import json
import re
import zipfile
from datetime import UTC, date, datetime
from email import policy
from hashlib import sha256

import pytest
from pypdf import PdfReader
from sqlalchemy import event

from claimclock.basics.files import read_file
from claimclock.dossier.archive import dossier
from claimclock.registers.reading.sheets.delimited import guarded, read_delimited
from claimclock.registers.writing import export
from claimclock.registers.writing.export import export_claims
from claimclock.registers.writing.template import OFFERED, template
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.steps import read_step
from claimclock.store import claims, files
from claimclock.store.amendments import spread
from claimclock.store.lists import Filter
from tests.registers.support import (
    EXAMPLES,
    REFERENCE,
    SAMPLE,
    as_csv,
    as_xlsx,
    audited,
    counts,
    edited,
    faults,
    imported,
    notes,
    register,
    row,
    rows_of,
    sheets_of,
    shown,
)
from tests.support.cases import case, ready_for_the_act, unpaid_act

NOW = datetime(2026, 9, 1, 9, tzinfo=UTC)
TEXTS = [
    "=1+1",
    "+7 900",
    "-x",
    "@SUM(A1)",
    "'=A1",
    "'так'",
    "007",
    "1/25",
    "1E5",
    '="5"',
    "<r>a</r>",
    "a_x000D_b",
    'a;b,"c',
]
EXCLUSIONS = REFERENCE.library().get("rossiya-household").exclusions


def step(name, day, **fields):
    return {"step": name, "at": f"2025-{day}", **fields}


def with_steps(whole, *steps):
    return whole | {"steps": [*whole["steps"], *steps]}


def involved_cases():
    ready = ready_for_the_act()
    yield from map(read_file, sorted(EXAMPLES.glob("*.yaml")) + sorted(EXAMPLES.glob("*.json")))
    yield with_steps(
        unpaid_act(timezone="Asia/Yekaterinburg", deductible={"kind": "conditional", "percent": "1.5"}),
        *(step("record_payment", f"04-0{n}T00:00", amount="10000.01") for n in range(1, 6)),
        step("assess_loss", "04-07", amount="260000"),
        step("sign_act", "04-08T10:00:30.5", for_approval=True),
        step("approve", "04-10"),
        step("assign", "04-10", handler="other"),
        step("correct", "04-11", index=5, reason="Дважды"),
        step("correct", "04-11", index=6, reason="Описка", replacement=step("record_payment", "04-02", amount="5")),
        step("correct", "04-11", index=13, reason="Не тому"),
        *(step("note", "04-12", text="я ~😀 " * 900) for _ in range(9)),
    )
    yield case(
        steps=[
            *ready,
            step("request_documents", "03-05", documents=["Чек; копия", "Фото"]),
            step("receive_documents", "03-06", documents=["Фото"]),
            step("agree_term", "03-06", deadline="decision", term="30 days"),
            step("waive_documents", "03-07", documents="all", reason="Не нужен"),
            step("refuse", "03-10", ground="exclusion", clause=next(iter(EXCLUSIONS)), reason="Умысел"),
            step("send_refusal", "03-11"),
            step("revoke_refusal", "04-01", reason="Жалоба"),
            step("sign_act", "04-02"),
            step("record_payment", "04-03", amount="200000"),
        ]
    )
    # One policy: the act signed later was recorded first, and then one of the claims amended the terms.
    shared = {"number": "0042", "sum_insured": "300000"}
    yield case(steps=[*ready, step("sign_act", "03-20")], **shared)
    yield with_steps(unpaid_act(**shared), step("amend", "04-01", reason="Описка", policy={"premium": 700}))
    yield case(steps=ready, **shared, premium="700")


def add(store, written, number):
    whole = Case.read(written | {"claim": written["claim"] | {"number": number, "handler": "handler"}})
    with store.db.write() as connection:
        known = claims.find_policies(connection, whole.policy.number, whole.policy.rulebook)
        policy_id = known[0][0] if known else claims.add_policies(connection, [whole.policy])[0]
        others, serial = claims.policy_use(connection, policy_id), claims.next_serial(connection)
        claim = run_case(whole, REFERENCE.library().get(whole.policy.rulebook), REFERENCE.law(), NOW, None, others)
        claims.add_claims(
            connection, [claims.NewClaim(serial, f"c{serial}", policy_id, Assessment(claim, NOW, others), None, {})]
        )


def exported(store, form, language="en", chosen=None):
    return export_claims(store, chosen or Filter(), NOW, form, language).content


@pytest.mark.parametrize(("form", "language"), [("xlsx", "ru"), ("xlsx", "en"), ("csv", "ru"), ("csv", "en")])
def test_an_export_imports_again_to_the_same_deadlines_and_sums(new_store, form, language):
    source, target, written = new_store(), new_store(), list(involved_cases())
    for number, each in enumerate(written):
        add(source, each, f"{number:03}")
    content = exported(source, form, language)
    summary = imported(target, content, now=NOW)
    assert (faults(summary), summary.notes, summary.added) == ([], [], len(written))
    assert shown(target, NOW) == shown(source, NOW)
    for each in (source, target):
        assert counts(imported(each, content, now=NOW)) == (0, 0, len(written), 0)
    assert faults(audited(content, as_of=date(2025, 4, 5))) == []


def test_an_export_carried_on_by_hand_adds_its_steps_and_a_changed_cell_is_not_ignored(new_store):
    source = new_store()
    imported(source, register(row()))
    ((header, cells),) = sheets_of(exported(source, "xlsx")).values()
    cells[header.index("Payment date")] = date(2025, 3, 12)
    assert counts(imported(source, as_xlsx([header, cells]))) == (0, 1, 0, 0)
    assert audited(as_xlsx([header, cells])).findings[0].state == shown(source)["У-1"]["state"] == "closed"
    cells[header.index("Loss amount")] = 5
    assert faults(audited(as_xlsx([header, cells])))[0][1] == "Loss amount"
    assert audited(as_xlsx([header, cells[:-1]])).findings[0].indemnity == 5
    assert "is spoiled" in faults(audited(as_xlsx([header, [*cells[:-1], cells[-1][:-5]]])))[0][2]


def amend_the_sum(store, number):
    amendment = read_step({"step": "amend", "reason": "Описка", "policy": {"sum_insured": "2000000"}})
    with store.db.write() as connection:
        stored = store.load(connection, claims.find_id(connection, number))
        entries = [stored.claim.take(amendment, NOW, None, stored.others)]
        claims.append(connection, stored.row.serial, entries)
        spread(store, connection, stored.row.policy, stored.row.serial, stored.claim, entries)


def sums_insured(store):
    """As the policy and each of its claims have it."""
    with store.db.read() as connection:
        ((_, policy),) = claims.find_policies(connection, "П-1")
        own = [store.load(connection, each.id).claim.facts.policy for each in rows_of(store)]
    return [each.sum_insured for each in (policy, *own)]


@pytest.mark.parametrize("exported_alone", ["первое", "новое"])
def test_an_exported_amendment_reaches_all_of_a_policys_claims_or_none(new_store, exported_alone):
    source, target = new_store(), new_store()
    first, second, new = (row(number, policy_number="П-1") for number in ("первое", "второе", "новое"))
    imported(source, register(first, second, new))
    imported(target, register(first, second))
    amend_the_sum(source, "первое")
    ((_, column, reason),) = faults(
        imported(target, exported(source, "csv", chosen=Filter(text=exported_alone)), now=NOW)
    )
    assert column == "Whole claim" and "amends the policy" in reason and "'второе'" in reason
    assert sums_insured(target) == [1_000_000] * 3
    assert counts(imported(target, exported(source, "csv"), now=NOW)) == (1, 2, 0, 0)
    assert sums_insured(target) == [2_000_000] * 4


def test_a_policy_with_many_claims_is_not_read_again_for_each(store, monkeypatch):
    monkeypatch.setattr(export, "CLAIMS_A_READ", 4)
    rows = [row(f"У-{n}", policy_number=f"П-{n % 3}", amount="1000", record_payment="2025-03-12") for n in range(30)]
    imported(store, register(*rows))
    statements = []
    event.listen(store.db.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    content = exported(store, "csv")
    assert counts(imported(store, content, now=NOW)) == (0, 0, 30, 0)
    assert sum("claims.policy = " in statement for statement in statements) == 3


def test_an_export_holds_the_chosen_list_with_real_dates_and_sums(store):
    imported(store, SAMPLE.encode())
    ((header, *rows),) = sheets_of(exported(store, "xlsx", chosen=Filter(text="Примерова"))).values()
    (cells,) = (dict(zip(header, each, strict=True)) for each in rows)
    assert (cells["Policy number"], cells["Outstanding"], cells["Due"]) == ("000147", 179300.5, date(2025, 5, 23))


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_text_never_becomes_a_formula_and_comes_back_unchanged(new_store, form):
    source, target = new_store(), new_store()
    for text in TEXTS:
        add(source, case(number=text, holder={"name": text}), text)
    content = exported(source, form)
    if form == "xlsx":
        assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
        ((_, *rows),) = sheets_of(content).values()
        assert [cells[:3] for cells in rows] == [[text] * 3 for text in reversed(TEXTS)]
    else:
        _, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
        assert not [cell for cells in rows for cell in cells if re.match(r"[=+@-]|0\d+$", cell)]
    # Without the last column, which would give the text back in any case.
    plain = content.replace(b"Whole claim", b"Other")
    if form == "xlsx":
        plain = edited(content, "xl/worksheets/sheet1.xml", b"Whole claim", b"Other")
    assert [one[1:3] + one[4:5] for one in audited(plain).findings] == [(text,) * 3 for text in reversed(TEXTS)]
    imported(target, content, now=NOW)
    assert {each.holder for each in rows_of(target)} == set(TEXTS)


def test_an_apostrophe_is_taken_off_only_where_it_was_put_on():
    written = as_csv([[guarded(text) for text in [*TEXTS, "''007", "\t=1"]]])
    assert read_delimited(b"sep=;\n" + written, None, bool).rows[0].cells == [*TEXTS, "''007", "\t=1"]


@pytest.mark.parametrize(("form", "language"), [("xlsx", "ru"), ("xlsx", "en"), ("csv", "ru")])
def test_the_template_filled_in_imports(store, form, language):
    content = template(REFERENCE.library(), form, language).content
    cells = [row().get(name, "") for name in OFFERED]
    assert audited(content).findings == []
    if form == "csv":
        filled = content + as_csv([cells])
    else:
        line = "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in cells)
        filled = edited(content, "xl/worksheets/sheet1.xml", b"</sheetData>", f"<row>{line}</row></sheetData>".encode())
        assert {"policy_number", "record_payment_2", "rossiya-mortgage"} < {
            each[1] for each in [*sheets_of(content).values()][1]
        }
    assert counts(imported(store, filled)) == (1, 0, 0, 0)
    assert notes(audited(filled)) == ""


async def test_a_dossier_holds_the_whole_claim_and_no_secret_link(department):
    store, now = department.store, department.services.clock()
    claim = await department.register(unpaid_act() | {"claim": case()["claim"] | {"number": "../У/1"}})
    await department.take(claim, "note", text="Звонили\n9. заявителю")
    secret = (await department.mail.wait_for("decision"))[0].link.removeprefix("/status/")
    with store.db.write() as connection:
        for name, content in (("../../etc/чек.jpg", b"one"), ("../../etc/чек.jpg", b"two"), ("C:\\x\0.exe", b"three")):
            files.attach(connection, 1, "application", name, content, "handler", now)
    made = dossier(store, claim, now, "ru")
    archive = zipfile.ZipFile(io.BytesIO(made.content))
    parts = {name: archive.read(name) for name in archive.namelist()}
    assert re.fullmatch(r"dossier-[\w-]+\.zip", made.name)
    assert all(re.fullmatch(r"(\w+/)?\w[\w.-]*", name) and ".." not in name for name in parts)
    assert [content for name, content in parts.items() if name.startswith("files/")] == [b"one", b"two", b"three"]
    journal, calculation = (parts[name].decode().replace("\u00a0", " ") for name in ("journal.txt", "calculation.txt"))
    assert "11.03.2025 — Подписать страховой акт" in journal and "\n9." not in journal
    assert "Выплата: просрочен" in calculation and "Страховое возмещение: 200 000,00 ₽" in calculation
    assert len(Case.read(json.loads(parts["case.json"])).steps) == 6
    assert "Примерова" in PdfReader(io.BytesIO(parts["penalty.pdf"])).pages[0].extract_text()
    assert any(re.fullmatch(r"documents/\d+-act\.pdf", name) for name in parts)
    letters = [email.message_from_bytes(parts[name], policy=policy.default) for name in parts if name.endswith(".eml")]
    bodies = [letter.get_body((kind,)).get_content() for letter in letters for kind in ("plain", "html")]
    assert {letter["To"] for letter in letters} == {"anna@example.org"}
    assert all(secret not in body and set(re.findall(r"/status/([\w-]+)", body)) == {"REMOVED"} for body in bodies)
    listed = parts.pop("contents.txt").decode()
    assert all(name in listed and sha256(content).hexdigest() in listed for name, content in parts.items())
