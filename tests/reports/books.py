"""A store whose claims are written at chosen moments, with no Temporal."""

from claimclock.reports.claim_lists import claims_behind
from claimclock.reports.scope import Scope
from claimclock.reports.summary import make_report
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.steps import read_step
from claimclock.store import claims, users
from tests.domain.sample import moscow


class Books:
    def __init__(self, store):
        self.store, self.now = store, moscow("2025-12-31T12:00")

    def add_user(self, login, **more):
        profile = users.Profile.read({"login": login, "role": "handler", "email": f"{login}@example.org", **more})
        with self.store.db.write() as connection:
            users.add_user(connection, profile)

    def register(self, written, on="2025-03-31T12:00", handler="anna"):
        reference, at = self.store.reference, moscow(on)
        with self.store.db.read() as connection:
            number = f"У-{claims.next_serial(connection)}"
        case = Case.read(written | {"claim": {"number": number, "handler": handler} | written["claim"]})
        return self.add(run_case(case, reference.library().get(case.policy.rulebook), reference.law(), at), at)

    def add(self, claim, at):
        with self.store.db.write() as connection:
            serial, policy = claims.next_serial(connection), claim.facts.policy
            known = claims.find_policies(connection, policy.number, policy.rulebook)
            (policy_id,) = [each for each, _ in known] or claims.add_policies(connection, [policy])
            new = claims.NewClaim(serial, f"claim{serial}", policy_id, Assessment(claim, at), None, {})
            claims.add_claims(connection, [new])
        return new.id

    def take(self, claim_id, on, step, **fields):
        """Recorded at noon on the day `on`, and dated then unless it has `at`."""
        at = moscow(f"{on}T12:00")
        with self.store.db.write() as connection:
            stored = self.store.load(connection, claim_id, for_update=True)
            entry = stored.claim.take(read_step({"step": step, **fields}), at, None, stored.others)
            claims.append(connection, stored.row.serial, [entry])
            claims.rewrite_row(connection, stored.row, self.store.assess(stored, at), {})
        return entry.index

    def scope(self, since, through, **more):
        return Scope.read({"since": str(since), "through": str(through), **more}, self.now.date())

    def report(self, since, through, **more):
        return make_report(self.store, self.scope(since, through, **more), self.now, None)

    def totals(self, since, through, **more):
        """Those that are not zero."""
        return {name: value for name, value in self.report(since, through, **more).totals.items() if value}

    def behind(self, figure, since, through, **more):
        return claims_behind(self.store, self.scope(since, through, **more), figure, self.now)
