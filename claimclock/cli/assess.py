"""`claimclock assess`: case files through the guards, with no server."""

from pathlib import Path
from typing import Annotated

import typer

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text, joined
from claimclock.cli.options import (
    MISTAKE,
    REFUSED,
    AsOfOption,
    EncodingOption,
    JsonFlag,
    Lang,
    LangOption,
    OrderOption,
    complain,
    date_order,
    language,
    present,
    print_json,
    read_when,
    say,
)

app = typer.Typer()


@app.command()
def assess(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Case files, YAML or JSON.", readable=False)],
    as_of: AsOfOption = None,
    as_json: JsonFlag = False,
    encoding: EncodingOption = None,
    order: OrderOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Work out deadlines, indemnity and penalty. Exits 1 if a step is refused, 2 if a file is unreadable."""
    from claimclock.states.exports import CaseFile
    from claimclock.states.refusals import Refused
    from claimclock.states.report import assessment_json
    from claimclock.store.offline import reference_from_environment

    day, reference, worst = read_when("--as-of", as_of), reference_from_environment(), 0
    library, law = reference.library(), reference.law()
    for path in files:
        try:
            case = CaseFile.read(path, encoding, date_order(order))
            assessment = case.assess(library, law, present(day, case.zone))
        except Refused as refused:
            worst = max(worst, REFUSED)
            if as_json:
                print_json({"refused": refused.as_json(language())})
            else:
                values = {"path": path, "index": refused.index, "step": refused.step, "why": refused.text}
                say(
                    Text(
                        "{path}: steps[{index}] {step} отклонён. {why}",
                        "{path}: steps[{index}] {step} is refused. {why}",
                        **values,
                    )
                )
        except ClaimclockError as error:
            worst = MISTAKE
            complain(ClaimclockError(joined([path, error.text], ": ")))
            if as_json:
                problems = error.problems if isinstance(error, BadInput) else ()
                print_json(
                    {"error": error.text.to(language()), "problems": [each.as_json(language()) for each in problems]}
                )
        else:
            if as_json:
                print_json(assessment_json(assessment, language()))
            else:
                from claimclock.cli.views import show_assessment

                show_assessment(assessment, str(path))
    raise typer.Exit(worst)
