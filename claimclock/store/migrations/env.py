"""Alembic's entry point. `Database.upgrade` hands it an open transaction."""

from alembic import context

from claimclock.store.all_tables import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata, render_as_batch=True)
context.run_migrations()
