"""`claimclock backup`, `restore` and `doctor`."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from claimclock.basics.text import Text
from claimclock.cli.options import JsonFlag, Lang, LangOption, language, print_json, say

app = typer.Typer()
MOST_NAMED = 20
_SEVERITIES = {
    "warning": Text("внимание", "warning"),
    "problem": Text("неполадка", "problem"),
    "mended": Text("перезапущено", "restarted"),
}


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The file to write; with no extension, a folder for it.")] = Path(),
) -> None:
    """Write the database and your rulebooks, calendar and templates to one file. The server may be running.

    With CLAIMCLOCK_BACKUP_KEY, the file is encrypted.
    """
    from claimclock.cli.stores import existing_store
    from claimclock.operations.backup import back_up

    store, now = existing_store(strict=False), datetime.now(UTC)
    name = f"claimclock-{now:%Y%m%d-%H%M%S}.zip" + (".age" if store.settings.backup_key else "")
    target = file / name if file.is_dir() or not (file.suffix or file.exists()) else file
    say(f"Claims saved to {target}: {back_up(store, target, now)}")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A backup, or a folder whose latest backup to take.")],
    force: Annotated[bool, typer.Option("--force", help="Replace a database that is not empty.")] = False,
) -> None:
    """Restore a backup into the configured database. Stop the servers and workers first."""
    from claimclock.operations import backup
    from claimclock.settings import load_settings

    source = max([*file.glob("claimclock-*.zip"), *file.glob("claimclock-*.zip.age")], default=file)
    count = backup.restore(load_settings(), source, replace=force, warn=lambda line: say(f"Warning. {line}"))
    say(f"Claims restored from {source}: {count}. Open ones get their timers back when the server starts.")


@app.command()
def doctor(
    mend: Annotated[bool, typer.Option("--fix/--no-fix", help="Restart lost and failing workflows.")] = True,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Check workflows, mail, the calendar and the key rate. Exits 1 if a problem remains."""
    import asyncio

    from claimclock.cli.stores import existing_store
    from claimclock.operations.doctor import open_and_examine

    findings = asyncio.run(open_and_examine(lambda: existing_store(strict=False), datetime.now(UTC), mend=mend))
    healthy = all(each.severity != "problem" for each in findings)
    if as_json:
        listed = [
            {
                "code": each.code,
                "severity": each.severity,
                "message": each.text.to(language()),
                "subjects": each.subjects,
            }
            for each in findings
        ]
        print_json({"healthy": healthy, "findings": listed})
        raise typer.Exit(0 if healthy else 1)
    for each in findings:
        say(f"{_SEVERITIES[each.severity].to(language())}: {each.text.to(language())}")
        for subject in each.subjects[:MOST_NAMED]:
            say(f"  {subject}")
        if (more := len(each.subjects) - MOST_NAMED) > 0:
            say(Text("  и ещё {more}", "  and {more} more", more=more))
    if healthy:
        say(Text("Неполадок нет.", "No problem remains."))
    raise typer.Exit(0 if healthy else 1)
