"""The sample claim, and short ways to vary it."""

from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from claimclock.basics.files import read_file
from claimclock.law.tables import Law, load_law
from claimclock.rulebooks.library import Library
from claimclock.states.case import Case
from claimclock.states.claim import Claim, run_case

ROOT = Path(__file__).parents[2]
SAMPLE = read_file(Path(__file__).with_name("sample.yaml"))
LAW, LIBRARY = load_law(), Library()
RULEBOOKS = sorted(LIBRARY.paths)
MOSCOW = ZoneInfo("Europe/Moscow")


def moscow(written: str) -> datetime:
    return datetime.fromisoformat(written).replace(tzinfo=MOSCOW)


def case_of(rulebook: str, **changes: Any) -> dict[str, Any]:
    policy = {**SAMPLE["policy"], "rulebook": rulebook, **changes.get("policy", {})}
    if rulebook == "standard-property":
        policy.setdefault("terms", SAMPLE["blanks"])
    steps = [*SAMPLE["after"].get(changes.get("after", "ready" if "loss" in changes else None), [])]
    if "loss" in changes:
        steps.append({"step": "assess_loss", "at": "2025-03-04", **changes["loss"]})
    return {
        "policy": policy,
        "claim": SAMPLE["claim"] | changes.get("claim", {}),
        "steps": steps + changes.get("steps", []),
        "other_claims": changes.get("other_claims", {}),
    }


def claim_of(rulebook: str, now: datetime, law: Law = LAW, library: Library = LIBRARY, **changes: Any) -> Claim:
    return run_case(Case.read(case_of(rulebook, **changes)), library.get(rulebook), law, now)
