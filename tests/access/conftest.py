from tests.pages.conftest import reader  # noqa: F401
