"""The list of commands."""

import typer

from claimclock.cli import assess, claim, operations, registers, rulebook, run, user


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Run property-insurance claims against the terms of their rules of insurance.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for commands in (assess, registers, run, operations):
        app.add_typer(commands.app)
    app.add_typer(claim.app, name="claim")
    app.add_typer(rulebook.app, name="rulebook")
    app.add_typer(user.app, name="user")
    return app
