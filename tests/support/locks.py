from sqlalchemy import text

from tests.support.mail import eventually


async def until_a_writer_waits(db):
    """For PostgreSQL, where two writers can be under way at once."""

    def waiting():
        with db.read() as connection:
            return connection.scalar(text("SELECT count(*) FROM pg_locks WHERE NOT granted"))

    await eventually(waiting)
