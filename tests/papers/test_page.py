"""A problem in JupyterLab: typed into, checked, changed for another, saved and reopened."""

import pytest
from jupyter_browser import write_notebook

import robokit as rk
from robokit.tutor.practice.record import standings


@pytest.mark.browser
def test_a_student_works_a_problem_and_comes_back(tmp_path, start_lab, open_notebook):
    cell = 'import robokit as rk\nrk.practice("square_jacobian", seed=1)'
    write_notebook(tmp_path / "p.ipynb", cell)
    server = start_lab(tmp_path)
    notebook = open_notebook(server, "p.ipynb", size=(1280, 1500))
    notebook.run_all()
    page, output = notebook.page, notebook.output(0)
    box = output.locator(".robokit-practice > .widget-vbox").nth(1)

    box.locator("textarea").fill("2 (s2")
    box.get_by_text("So far:").wait_for()
    right = rk.practice("square_jacobian", seed=1).solution()["b"]
    box.locator("textarea").fill(str(right))
    box.locator(".widget-htmlmath").nth(1).locator("mjx-container").wait_for()
    box.get_by_role("button", name="Check").click()
    box.get_by_text("✓ Right").wait_for()
    box.get_by_role("button", name="Hint").click()
    box.get_by_text("Hint 1 of").wait_for()
    box.get_by_role("button", name="Show the working").click()
    box.locator(".widget-htmlmath").last.locator("mjx-container").first.wait_for()
    notebook.screenshot(tmp_path / "live.png")
    assert output.get_by_text("and factor it").locator("visible=true").count() == 1
    assert standings(tmp_path)["square_jacobian"].right == 1

    output.get_by_role("button", name="Another one").click()
    output.get_by_text("seed=1,").wait_for(state="detached")
    page.wait_for_function("!document.querySelector('.robokit-practice .robokit-check')")
    call = output.locator("p").first.inner_text()
    assert "Your answers" not in output.inner_text()
    box.locator("textarea").fill("<b>2</b> *s2* $")
    output.get_by_text("(b) <b>2</b> *s2* $").wait_for()
    notebook.screenshot(tmp_path / "typed.png")
    notebook.command("docmanager:save")
    assert not notebook.errors()
    notebook.close()

    reopened = open_notebook(server, "p.ipynb", size=(1280, 1500))
    output = reopened.output(0)
    output.get_by_text("and factor it").wait_for()
    reopened.screenshot(tmp_path / "reopened.png")
    assert output.locator("p").first.inner_text() == call
    assert "Your answers:\n(b) <b>2</b> *s2* $" in output.inner_text()
    output.get_by_text("model not found").wait_for(state="attached")
    assert "model not found" not in output.inner_text()
    assert output.locator("img").first.evaluate("x => x.naturalWidth") > 100
