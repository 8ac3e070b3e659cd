"""From rebuilt claims to the database, as a job that any process can show."""
