"""Runs the examples of docs/python.md."""

import doctest
from pathlib import Path

ROOT = Path(__file__).parents[2]
OFFLINE, _, WITH_A_SERVER = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").partition("## Drive a server")


def run_examples(text, **given):
    test = doctest.DocTestParser().get_doctest(text, given, "docs/python.md", None, 0)
    said = []
    failed, tried = doctest.DocTestRunner(verbose=False).run(test, out=said.append)
    assert tried and not failed, "".join(said)
