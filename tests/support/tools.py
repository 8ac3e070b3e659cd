"""Programs from the system's packages, which `.ci/run` installs."""

import os
import shutil

import pytest

# For servers that refuse to run as root.
UNPRIVILEGED = "nobody"


def tool(name, *folders):
    """In CI a missing one fails the test; elsewhere the test is left out."""
    found = shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, ("/usr/sbin", *folders))))
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"left out: this test needs {name}")
    return found
