"""A problem in JupyterLab: typed into, checked, changed for another, saved and reopened."""

import re

import pytest
from jupyter_browser import write_notebook

import robokit as rk
from robokit.tutor.practice.record import saved_tries, standings


@pytest.mark.browser
def test_a_student_works_a_problem_and_comes_back(tmp_path, start_lab, open_notebook):
    cell = 'import robokit as rk\nrk.practice("square_jacobian", seed=1)'
    write_notebook(tmp_path / "p.ipynb", cell)
    server = start_lab(tmp_path)
    notebook = open_notebook(server, "p.ipynb", size=(1280, 1500))
    notebook.run_all()
    output = notebook.output(0)
    box = output.locator(".robokit-study .part").nth(1)

    box.locator("textarea").fill("2 (s2")
    box.get_by_text("So far:").wait_for()
    box.locator("textarea").fill(rk.practice("square_jacobian", seed=1).solution().typed("b"))
    box.locator("[data-slot^=read] math").first.wait_for()
    box.locator("textarea").press("Shift+Enter")
    box.get_by_text("✓ Right").wait_for()
    box.get_by_role("button", name="Hint").click()
    box.get_by_text("Hint 1 of").wait_for()
    box.get_by_role("button", name="Working").click()
    box.locator(".line math").last.wait_for()
    notebook.screenshot(tmp_path / "live.png")
    assert output.get_by_text("and factor it").locator("visible=true").count() == 1
    assert standings(saved_tries(tmp_path))["square_jacobian"].right == 1

    output.get_by_role("button", name="Another one").click()
    output.get_by_text("seed 1.").wait_for(state="detached")
    box.locator("textarea").fill("<b>2</b> *s2* $")
    box.get_by_text("So far:").wait_for()
    seed = re.search(r"seed (\d+)", output.inner_text())[1]
    notebook.command("docmanager:save")
    assert not notebook.errors()
    notebook.close()

    reopened = open_notebook(server, "p.ipynb", size=(1280, 1500))
    output = reopened.output(0)
    output.get_by_text("and factor it").first.wait_for()
    assert f"seed {seed}" in output.inner_text() and "model not found" not in output.inner_text()
    assert output.locator("img").first.evaluate("x => x.naturalWidth") > 100

    reopened.run_all()
    reopened.output(0).get_by_text("✓ Right").wait_for()  # The cell's own problem, as it was left.
