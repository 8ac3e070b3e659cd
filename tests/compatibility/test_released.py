"""What release 0.1.0 offered to programs is still there. The lists beside this file never change."""

import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

import claimclock
from claimclock import moved

HERE = Path(__file__).parent
LINES = [line.split() for line in (HERE / "0.1.0-names.txt").read_text().splitlines()]
MODULES = (HERE / "0.1.0-modules.txt").read_text().split()


def imported(module, name):
    scope = {}
    exec(f"from {module} import {name}", scope)
    return scope[name]


def try_python(module, name, parameter=None):
    thing = imported(module, name)
    assert parameter is None or parameter in inspect.signature(thing).parameters


def try_step(step, field):
    assert field in imported("claimclock.states.steps", "STEPS")[step].model_fields


def try_setting(name):
    assert name in imported("claimclock.settings", "Settings").model_fields


@pytest.fixture(scope="module")
def trials():
    program = typer.main.get_command(imported("claimclock.cli.app", "build_app")())

    def try_command(_program, *words):
        return reduce(lambda group, word: group.commands[word], words, program)

    def try_flag(*words):
        assert any(words[-1] in parameter.opts for parameter in try_command(*words[:-1]).params)

    return {"python": try_python, "step": try_step, "setting": try_setting, "command": try_command, "flag": try_flag}


def test_every_released_name_works(trials):
    broken = []
    for kind, *words in LINES:
        try:
            trials[kind](*words)
        except (AssertionError, ImportError, KeyError):
            broken.append(" ".join([kind, *words]))
    assert (broken, len(LINES)) == ([], 1023)


@pytest.mark.parametrize("path", MODULES)
def test_every_released_module_is_reached_by_import_and_by_attribute(path):
    module = import_module(path)
    assert reduce(getattr, path.split(".")[1:], claimclock) is module


def test_every_entry_leads_somewhere():
    for homes in moved.MODULES.values():
        assert all(import_module(f"claimclock.{home}").__file__ for home in homes)
    for old, new in moved.NAMES.items():
        assert imported(*f"claimclock.{old}".rsplit(".", 1)) is imported(*f"claimclock.{new}".rsplit(".", 1))


def test_each_kind_of_move_is_served():
    program = """
import sys
import claimclock
from claimclock import moved

moved.MODULES.update({
    "law.whole": ("law.terms",), "gone": (), "gone.split": ("basics.text", "basics.errors"),
    "basics.numbers": ("basics.dates",),
})
moved.NAMES.update({"gone.split.Old": "basics.text.Text", "basics.files.Old": "basics.text.Text"})
sys.meta_path.insert(0, moved._Finder())

import claimclock.law
assert "claimclock.law.terms" not in sys.modules
assert claimclock.law.whole is claimclock.law.terms
import claimclock.gone.split
from claimclock.gone import split
from claimclock.gone.split import *
from claimclock.basics import dates, errors, files, numbers, text
assert split.Text is Old is files.Old is text.Text and NotFound is errors.NotFound
assert numbers.parse_when is dates.parse_when and numbers.parse_money.__module__ == numbers.__name__
assert not hasattr(split, "never") and not hasattr(claimclock, "never")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
