"""Programs from the system's packages, which `.ci/run` installs."""

import os
import shutil

import pytest


def tool(name):
    """In CI a missing one fails the test; elsewhere the test is left out."""
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"left out: this test needs {name}")
    return found
