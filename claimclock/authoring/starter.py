"""The file that a new rulebook begins as."""

import re
from pathlib import Path

from claimclock.basics.errors import BadInput
from claimclock.rulebooks.reading import bad_name
from claimclock.rulebooks.schema import RULEBOOK_NAME


def starter(name: str) -> str:
    if not re.fullmatch(RULEBOOK_NAME, name):
        raise BadInput.at("name", bad_name(name, "- _ ."))
    text = Path(__file__).with_name("starter.yaml").read_text(encoding="utf-8")
    return text.replace("name: NAME", f'name: "{name}"').replace("THIS_FILE", f"{name}.yaml")
