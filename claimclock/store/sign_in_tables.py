"""The tables of second factors and of the company's identities."""

from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Table, Text, UniqueConstraint

from claimclock.store.tables import metadata

# `last_step` is the period of the last code that was accepted. No code of that period or an earlier one counts again.
second_factors = Table(
    "second_factors",
    metadata,
    Column("login", Text, ForeignKey("users.login"), primary_key=True),
    Column("secret", Text, nullable=False),
    Column("last_step", BigInteger, nullable=False),
)

recovery_codes = Table(
    "recovery_codes",
    metadata,
    Column("login", Text, ForeignKey("users.login"), primary_key=True),
    Column("digest", Text, primary_key=True),
)

# Those who must have a second factor even while it is not required of everyone.
second_factor_demands = Table(
    "second_factor_demands",
    metadata,
    Column("login", Text, ForeignKey("users.login"), primary_key=True),
)

# Who a user is at the company's provider. `used` once they have signed in through it.
identities = Table(
    "identities",
    metadata,
    Column("login", Text, ForeignKey("users.login"), primary_key=True),
    Column("issuer", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("used", Boolean, nullable=False),
    UniqueConstraint("issuer", "subject"),
)
