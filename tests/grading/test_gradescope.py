"""The autograder, in a local copy of Gradescope's folders."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest
from notebook_tools import LAB, Work, robokit, write_files

pytestmark = pytest.mark.skipif(os.name == "nt", reason="The scripts are for Gradescope's Linux.")


def unpack(root, *options, lab=LAB):
    assert robokit("gradescope", lab, "--out", root / "bundle.zip", *options).returncode == 0
    with zipfile.ZipFile(root / "bundle.zip") as bundle:
        bundle.extractall(root / "source")
        assert all(
            bundle.getinfo(x).external_attr >> 16 & 0o111 for x in ("setup.sh", "run_autograder")
        )
    shutil.copy(root / "source/run_autograder", root)


def submit(root, files):
    shutil.rmtree(root / "submission", ignore_errors=True)
    write_files(root / "submission", files)
    subprocess.run(["bash", "run_autograder"], cwd=root, check=True)
    return json.loads((root / "results/results.json").read_text())


def test_run_autograder_writes_results(tmp_path):
    unpack(tmp_path)
    (tmp_path / "venv").symlink_to(sys.prefix)  # The test below runs setup.sh.
    wrong = Work("a").replace("np.column_stack(columns)", "np.array(columns)")
    results = submit(tmp_path, {"notes.pdf": b"", "my lab (1).ipynb": wrong})
    assert (results["score"], results["output_format"]) == (17, "text")
    assert sum(test["max_score"] for test in results["tests"]) == 20
    [failed] = [test for test in results["tests"] if test["status"] == "failed"]
    assert (failed["name"], failed["number"]) == ("planar_jacobian", "5")
    assert "Jacobian transposed" in failed["output"]

    for files, words in [({"a.pdf": b""}, "No notebook for"), ({"a.ipynb": b"{"}, "cut off")]:
        results = submit(tmp_path, files)
        assert results["score"] == 0 and words in results["output"]


def test_an_unknown_lab_and_an_existing_zip_are_refused(tmp_path):
    assert f"Did you mean {LAB!r}" in robokit("gradescope", LAB[3:], cwd=tmp_path).stderr
    write_files(tmp_path, {f"{LAB}-autograder.zip": b"mine"})
    assert "there already" in robokit("gradescope", LAB, cwd=tmp_path).stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]


@pytest.mark.full
@pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="Gradescope runs these as root.")
def test_setup_installs_the_wheel_and_notebooks_run_as_nobody_without_a_sandbox(monkeypatch):
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        root.chmod(0o755)
        unpack(root)
        system = os.environ | {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"}
        subprocess.run(["bash", "source/setup.sh"], cwd=root, env=system, check=True)
        (root / "bin").mkdir()
        for program in ("bash", "mkdir", "chmod"):  # And no bubblewrap.
            (root / "bin" / program).symlink_to(shutil.which(program))
        monkeypatch.setenv("PATH", str(root / "bin"))
        curious = Work("a").add(f"open({str(root / 'source/settings.json')!r})")
        results = submit(root, {"lab.ipynb": curious})
    assert results["score"] == 20
    assert "PermissionError" in results["output"]
