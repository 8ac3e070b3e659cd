"""The act or the refusal that a form would issue, as a PDF marked as a draft. Nothing is recorded or kept."""

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.states.assessment import Assessment
from claimclock.states.journal import Actor
from claimclock.templates.papers import blocks, paper_for, render_pdf
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.forms.steps import StepForm

DRAFTED = ("sign_act", "refuse", "approve")
_MARK = Text("ПРОЕКТ. Не подписан и не направлен.", "DRAFT. Neither signed nor sent.")
_NO_PAPER = Text("По этому решению документ не выдаётся.", "This decision issues no document.")


def draft_pdf(step_form: StepForm, settings: Settings) -> bytes:
    """As it would read once approved, whatever the user's own limit."""
    before, user, step = step_form.assessment, step_form.user, step_form.step()
    if getattr(step, "for_approval", False):
        step = step.model_copy(update={"for_approval": False})
    claim, actor = before.claim.copy(), Actor(user.login, may_approve=user.supervises)
    entry = claim.take(step, before.now, actor, before.others)
    event = next(each for each in claim.events if each.entry.index == entry.index)
    after, language = Assessment(claim, before.now, before.others), claim.facts.report.language or settings.language
    if not (paper := paper_for(after, event, settings.insurer, language, lambda _: names_of(step_form.staff))):
        raise BadInput.at("", _NO_PAPER)
    mark = blocks.worded(blocks.paragraph(_MARK, "strong"), language)
    title = f"{_MARK.to(language)} {paper.content['title']}"
    return render_pdf(paper.content | {"title": title, "blocks": [mark, *paper.content["blocks"], mark]})
