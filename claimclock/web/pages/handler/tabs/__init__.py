"""The claim page's tabs and header lines, in the order shown. To add one, describe it in a module here and list it."""

from claimclock.web.pages.bank.tab import BANK
from claimclock.web.pages.handler.tabs import conversation, diary, record
from claimclock.web.pages.handler.tabs.parts import HeaderLine, Tab

TABS: list[Tab] = [
    record.OVERVIEW,
    record.MONEY,
    BANK,
    conversation.MESSAGES,
    diary.FILES,
    diary.TASKS,
    record.POLICY,
    record.JOURNAL,
]
HEADER_LINES: list[HeaderLine] = [
    HeaderLine("privacy/header.html", lambda claim: {"row": claim.stored.row}),
    HeaderLine("claim/warnings.html"),
    diary.DIARY_LINE,
]
