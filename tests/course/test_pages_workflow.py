"""`robokit init --pages`: the workflow that publishes the site."""

import json
import shlex
import subprocess

import pytest
import yaml
from notebook_tools import LAB, require

from robokit.cli import main, parse
from robokit.staff.site import pages


def export_steps(folder):
    workflow = yaml.safe_load((folder / ".github/workflows/pages.yml").read_text())
    return workflow["jobs"]["export"]["steps"]


@pytest.mark.parametrize(
    ("flags", "added"), [("--ci", "marks"), ("--pages", "pages"), ("--ci --pages", "marks pages")]
)
def test_each_flag_adds_its_own_workflow(tmp_path, flags, added):
    assert main(["init", str(tmp_path), *flags.split(), "--git-url", "https://example.org/r"]) == 0
    assert sorted(x.stem for x in tmp_path.glob(".github/workflows/*")) == added.split()
    if "pages" in added:
        source = export_steps(tmp_path)[2]["env"]["ROBOKIT_SOURCE"]
        assert source == "robokit[site] @ git+https://example.org/r"


def test_only_the_export_is_published_and_not_if_a_lab_is_answered(tmp_path, monkeypatch, capsys):
    require("bash")
    assert main(["init", str(tmp_path), "--pages"]) == 0
    *_, install, export, refuse, upload = export_steps(tmp_path)
    assert (tmp_path / install["env"]["ROBOKIT_SOURCE"].removesuffix("[site]")).is_file()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pages, "_render", lambda *_, **__: b"")
    command = shlex.split(export["run"].partition("|")[0])[1:]
    command.remove("--live")
    assert str(parse(command).folder) == upload["with"]["path"]

    def refused():
        assert main(command) == 0
        (tmp_path / "export.log").write_text(capsys.readouterr().out, "utf-8")
        return subprocess.run(["bash", "-e", "-c", refuse["run"]]).returncode

    assert not refused()
    path = tmp_path / f"exercises/{LAB}.ipynb"
    lab = json.loads(path.read_bytes())
    lab["cells"][-1]["source"] = "answer = 42"
    path.write_text(json.dumps(lab))
    assert refused()
