"""The docs name what exists."""

import re
from pathlib import Path

import pytest
import typer

from claimclock.cli.app import build_app
from claimclock.settings import Settings
from claimclock.templates.letters import BUILT_IN

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_setting_command_and_letter_is_documented():
    commands = typer.main.get_command(build_app()).commands
    letters = {path.stem for path in (BUILT_IN / "ru").iterdir()} - {"claims", "documents", "footer"}
    for page, names in (("settings", map(str.upper, Settings.model_fields)), ("api", commands), ("letters", letters)):
        text = (ROOT / "docs" / f"{page}.md").read_text()
        assert [name for name in names if not re.search(rf"`{name}\b", text)] == []
