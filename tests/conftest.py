"""Fixtures for the tests that drive JupyterLab in Chromium."""

import os
from contextlib import ExitStack, closing

import pytest
from jupyter_browser import Notebook, chromium, find_chromium, jupyter_lab


@pytest.fixture(scope="module")
def browser():
    """Chromium. Without one the test is skipped, except in CI, where it fails."""
    if find_chromium() is None:
        reason = "There is no Chromium on PATH. Install it to run the browser tests."
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def start_lab(browser):
    """start_lab(folder, command=None, env=None) gives a server that lasts for the module."""
    with ExitStack() as stack:
        yield lambda folder, **options: stack.enter_context(jupyter_lab(folder, **options))


@pytest.fixture
def open_notebook(browser):
    """open_notebook(server, "name.ipynb") gives a `Notebook` that lasts for the test."""
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(
            closing(Notebook(browser, *args, **options))
        )
