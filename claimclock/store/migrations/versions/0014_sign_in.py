"""Second factors, and identities at the company's provider."""

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    pass
