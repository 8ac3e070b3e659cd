"""The list of commands."""

from importlib import import_module

import typer

GROUPS = ("claim", "mail", "task", "bank", "rulebook", "user", "policy", "tables", "key", "person")
MODULES = ("assess", "registers", "run", "operations", "report", "access", *GROUPS)
# Where a command's module has another name.
MODULE_OF = {"key": "keys", "tables": "law_tables"}


def build_app(command: str | None = None) -> typer.Typer:
    """A `command` that has a module of its own loads no other."""
    app = typer.Typer(
        help="Run property-insurance claims against the terms of their rules of insurance.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in [command] if command in ("assess", *GROUPS) else MODULES:
        commands = import_module(f"claimclock.cli.{MODULE_OF.get(name, name)}").app
        if name in GROUPS:
            app.add_typer(commands, name=name)
        else:
            app.add_typer(commands)
    return app
