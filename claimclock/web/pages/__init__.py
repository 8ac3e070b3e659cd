"""The pages, grouped by who uses them. `forms` and `display` are what they share."""

from fastapi import APIRouter

from claimclock.web.pages import assets, law_tables, letter_texts, letters, mailbox, policies, writing
from claimclock.web.pages.account import calendar_feed, company_sign_in, profile, second_factor, sign_in
from claimclock.web.pages.bank import details, payments
from claimclock.web.pages.claimant import report, status
from claimclock.web.pages.handler import (
    attachments,
    claim,
    claim_lists,
    diary,
    exports,
    file_viewer,
    inbox,
    register_claim,
    take_step,
)
from claimclock.web.pages.rulebooks import catalogue, move_claims, publish
from claimclock.web.pages.supervisor import access, board, erasure, imports, reassign, reports, staff

_PARTS = (
    claim_lists, board, claim, take_step, register_claim, attachments, letters, status, reassign, sign_in, profile,
    calendar_feed, staff, exports, imports, mailbox, assets,
    catalogue, publish, move_claims,
    diary, file_viewer,
    writing, letter_texts,
    inbox, report,
    reports,
    law_tables, policies,
    payments, details,
    company_sign_in, second_factor, erasure, access,
)  # fmt: skip
ROUTERS: list[APIRouter] = [part.router for part in _PARTS]
