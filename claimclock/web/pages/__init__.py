"""The pages for handlers, supervisors, admins and claimants."""

from fastapi import APIRouter

from claimclock.web.pages import (
    account,
    assets,
    attachments,
    board,
    claim,
    claimant,
    exports,
    feed,
    imports,
    letters,
    mailbox,
    reassign,
    register,
    sign_in,
    staff,
    steps,
    work,
)

_PARTS = (
    work, board, claim, steps, register, attachments, letters, claimant, reassign, sign_in, account, feed, staff,
    exports, imports, mailbox, assets,
)  # fmt: skip
ROUTERS: list[APIRouter] = [part.router for part in _PARTS]
