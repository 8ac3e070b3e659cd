"""Whatever is typed into any field comes back as text."""

from claimclock.states.steps import STEPS
from tests.pages.reader import PASSWORD, file, steps_of
from tests.support.cases import case, ready_for_the_act
from tests.support.mail import eventually

MARKUP = "\"'><i id=typed>{{7*7}}{0}"
CLOSING = f"</textarea></title></option>{MARKUP}"


def assert_inert(page):
    assert page.status < 500, page.url
    assert not [tag for tag, given in page.tags if given.get("id") == "typed"], page.url
    assert not [name for _, given in page.tags for name in given if name == "style" or name.startswith("on")]


async def test_markup_in_every_field_of_every_form_is_shown_back_as_text(department, reader):
    claim = await department.register(case("yuzhuralzhaso-2015", ready_for_the_act()))
    admin, tried = reader("admin"), set()
    steps = [f"/claims/{claim}/steps/{name}" for name in STEPS] + [f"/claims/{claim}/steps/correct?index=3"]
    others = ["/register?rulebook=rossiya-mortgage", "/account", "/staff", "/staff/handler", "/claims", "/imports"]
    visits = [(admin, each) for each in (*steps, *others, f"/claims/{claim}")] + [(reader(), "/sign-in")]
    for who, address in visits:
        for form in (await who.open(address)).forms:
            typed = {name: CLOSING for name, kind in form.controls.items() if kind not in ("hidden", "file")}
            typed.pop("void", None)
            if not typed or (form.method, form.action, *typed) in tried:
                continue
            tried.add((form.method, form.action, *typed))
            page = await (who.send(form, typed) if form.method == "post" else who.open(form.action, **typed))
            assert_inert(page)
            if "/steps/" in form.action and "refusal" not in [given.get("id") for _, given in page.tags]:
                kept = page.form(form.action.partition("?")[0]).values
                assert all(CLOSING in kept[name] for name in typed if form.controls[name] != "checkbox"), address
    assert len(tried) > len(STEPS)


async def test_markup_that_was_stored_is_text_on_every_page_that_shows_it(department, reader):
    department.services.mailbox = department.mail
    party = {"name": MARKUP, "address": MARKUP, "account": MARKUP}
    report = {"number": MARKUP, "description": CLOSING}
    opening = case("yuzhuralzhaso-2015", claim=report, number=MARKUP, address=MARKUP, beneficiary=party)
    opening["policy"]["holder"] |= party
    claim, admin = await department.register(opening), reader("admin")
    details = {"name": MARKUP, "email": "new@example.org", "role": "handler"}
    passwords = {"password": PASSWORD, "password_again": PASSWORD}
    user = await admin.send((await admin.open("/staff")).form(), details | passwords, login="new")
    assert_inert(await admin.send(user.form("/tokens"), label=MARKUP))
    await admin.step(claim, "request_documents", documents=MARKUP, reason=CLOSING)

    claimant, link = reader(), (await department.mail.wait_for("request"))[0].link
    upload = (await claimant.open(link)).form("/files")
    assert_inert(await claimant.send(upload, document=MARKUP, files=file(MARKUP[2:])))
    await admin.send((await admin.open(f"/claims/{claim}")).form("/reject"), reason=CLOSING)
    taken = {
        "assign": {"handler": "new", "reason": CLOSING},
        "record_inspection": dict.fromkeys(("place", "inspector", "attendees", "findings"), CLOSING),
        "defer": {"ground": "criminal_case", "reference": MARKUP},
        "resume": {"outcome": "verdict"},
        "assess_loss": {"items.0.name": MARKUP, "items.0.amount": "100"},
        "receive_documents": {"documents": "all"},
        "sign_act": {},
        "record_payment": {"reference": MARKUP},
        "name_liable": {"liable": MARKUP},
        "set_reserve": {"amount": "1", "reason": CLOSING},
        "amend": {"reason": CLOSING, "policy.address": CLOSING},
        "note": {"text": CLOSING},
    }
    for name, typed in taken.items():
        assert_inert(await admin.step(claim, name, typed))
    assert steps_of(department, claim) == ["request_documents", *taken]

    page = await admin.open(f"/claims/{claim}")
    await eventually(lambda: department.mail.received("payment"))
    shown = [
        page.path, "/claims", "/board", "/staff", "/staff/new", "/mailbox", "/mailbox/1", link,
        *page.links(f"{page.path}?tab="), *(await admin.tab(claim, "messages")).links("/letters/"),
        *(await admin.tab(claim, "journal")).links(f"{page.path}/steps/correct"),
    ]  # fmt: skip
    for each in [*[await admin.open(address) for address in shown], await reader("new").open("/")]:
        assert_inert(each)
        assert MARKUP in each.text, each.url
    assert_inert(await admin.open("/register", policy=MARKUP))
