"""An issued document as a PDF: printed once, and the same bytes ever after."""

import json

from claimclock.store import files
from claimclock.store.database import Database
from claimclock.store.tables import papers
from claimclock.templates.papers import render_pdf


def printed(db: Database, paper_id: int, claim: int | None = None) -> tuple[str, bytes]:
    """The file's name and its content."""
    with db.read() as connection:
        paper = files.get_row(connection, papers, paper_id, claim)
    blob = paper.blob
    if blob is None:
        # Outside any transaction: typesetting takes far longer than a step may wait.
        pdf = render_pdf(json.loads(paper.content))
        with db.write() as connection:
            unprinted = (papers.c.id == paper_id, papers.c.blob.is_(None))
            connection.execute(papers.update().where(*unprinted).values(blob=files.put_blob(connection, pdf)))
            blob = files.get_row(connection, papers, paper_id).blob
    with db.read() as connection:
        return f"{paper.kind}-{paper.id}.pdf", files.get_blob(connection, blob)
