"""What a restore brings back that somebody had taken away on purpose."""

from collections.abc import Iterator

from sqlalchemy import Connection, select

from claimclock.store.tables import claims, tokens, users


def undone_by_restoring(backup: Connection, live: Connection) -> Iterator[str]:
    erased = set(live.scalars(select(claims.c.id).where(claims.c.erased_at.is_not(None))))
    unerased = backup.execute(select(claims.c.id, claims.c.number).where(claims.c.erased_at.is_(None)))
    if numbers := sorted(row.number for row in unerased if row.id in erased):
        yield f"Erased claims have their personal data back; erase them again: {', '.join(numbers)}"
    known = {row.login: row for row in live.execute(select(users))}
    saved = [(row, known[row.login]) for row in backup.execute(select(users)) if row.login in known]
    if logins := sorted(was.login for was, now in saved if was.active and not now.active):
        yield f"Deactivated users are active again: {', '.join(logins)}"
    if logins := sorted(
        was.login for was, now in saved if (was.role, was.password_hash) != (now.role, now.password_hash)
    ):
        yield f"Users have their earlier role or password again: {', '.join(logins)}"
    usable = select(tokens.c.id, tokens.c.login, tokens.c.digest).where(tokens.c.kind == "api").order_by(tokens.c.id)
    kept = {row.digest for row in live.execute(usable)}
    if revoked := [row for row in backup.execute(usable) if row.login in known and row.digest not in kept]:
        yield f"Revoked API tokens work again: {', '.join(f'{row.id} of {row.login}' for row in revoked)}"
