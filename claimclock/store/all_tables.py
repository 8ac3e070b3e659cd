"""Every table. Take `metadata` from here, so that it is whole whatever else has been imported."""

from claimclock.store import access_tables as access_tables
from claimclock.store import bank_tables as bank_tables
from claimclock.store import diary_tables as diary_tables
from claimclock.store import erasure_tables as erasure_tables
from claimclock.store import file_tables as file_tables
from claimclock.store import kept_tables as kept_tables
from claimclock.store import letter_texts as letter_texts
from claimclock.store import message_tables as message_tables
from claimclock.store import portfolio_uploads as portfolio_uploads
from claimclock.store import report_tables as report_tables
from claimclock.store import sign_in_tables as sign_in_tables
from claimclock.store.tables import metadata as metadata
