"""Numbers for claims that are registered without one."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from claimclock.store.claims import next_serial, number_is_taken
from claimclock.store.database import get_mark, set_mark
from claimclock.store.tables import claims, marks

LAST_RESERVED = "last_reserved_number"


class Generated(NamedTuple):
    year: int
    serial: int

    def __str__(self) -> str:
        return f"{self.year}-{self.serial:06}"


def reserve(connection: Connection, year: int) -> Generated:
    """A number that no claim has, and that no other registration will be given."""
    serial = max(next_serial(connection), int(get_mark(connection, LAST_RESERVED) or 0) + 1)
    while number_is_taken(connection, str(Generated(year, serial))):
        serial += 1
    set_mark(connection, LAST_RESERVED, str(serial))
    return Generated(year, serial)


def give_back(connection: Connection, unused: Generated) -> None:
    """So that a refused registration leaves no gap, unless another has reserved a number since."""
    still_last = (marks.c.name == LAST_RESERVED, marks.c.value == str(unused.serial))
    connection.execute(marks.update().where(*still_last).values(value=str(unused.serial - 1)))


def number_of(connection: Connection, claim_id: str) -> str | None:
    return connection.scalar(select(claims.c.number).where(claims.c.id == claim_id))
