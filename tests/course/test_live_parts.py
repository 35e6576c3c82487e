"""The pinned parts come once, through pip's own settings, and nothing unsound is used or kept."""

import os
import re

import pytest
from notebook_tools import ROOT, robokit

from robokit.files.writing import zipped
from robokit.staff.site.live.parts import PYODIDE, PinnedPart, fetched, fingerprint, pinned

WHEEL = zipped(
    {
        "toy-1.0.dist-info/METADATA": b"Metadata-Version: 2.1\nName: toy\nVersion: 1.0\n",
        "toy-1.0.dist-info/WHEEL": b"Wheel-Version: 1.0\nTag: py3-none-any\n",
    }
)
TOY, FILE = PinnedPart("toy", "1.0", fingerprint(WHEEL)), "toy-1.0-py3-none-any.whl"


@pytest.fixture
def shelf(tmp_path, monkeypatch):
    """A folder that is all that pip and npm can reach."""
    folder = tmp_path / "shelf"
    folder.mkdir()
    settings = {
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": folder.as_uri(),
    }
    settings |= {"npm_config_offline": "true", "npm_config_cache": str(folder)}
    for name, value in (settings | {"ROBOKIT_CACHE": str(tmp_path / "cache")}).items():
        monkeypatch.setenv(name, value)
    return folder


def test_a_part_is_fetched_once_and_again_if_it_is_damaged(shelf, tmp_path, capsys):
    cache, said = tmp_path / "cache", []
    (shelf / FILE).write_bytes(WHEEL)
    assert fetched([TOY], cache, said.append) == {"toy": WHEEL}
    assert "1/1" in capsys.readouterr().err
    assert fetched([TOY], cache, said.append) == {"toy": WHEEL}
    assert not said and not capsys.readouterr().err

    (cache / FILE).write_bytes(WHEEL[:-9])
    assert fetched([TOY], cache, said.append) == {"toy": WHEEL}
    assert said == [f"Damaged in {cache}, so fetched again: toy 1.0."]


def test_a_part_with_another_hash_is_not_kept(shelf, tmp_path):
    (shelf / FILE).write_bytes(WHEEL + b" ")
    with pytest.raises(ValueError, match=r"(?is)toy 1\.0.*hash"):
        fetched([TOY], tmp_path / "cache", print)
    assert not [*(tmp_path / "cache").iterdir()]


def test_offline_it_says_what_is_missing_and_writes_nothing(shelf, tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: None)
    with pytest.raises(ValueError, match=r"Node\.js .* nodejs\.org"):
        fetched([PYODIDE], tmp_path / "cache", print)

    done = robokit(
        "export", tmp_path / "site", "--live", prelude="import shutil; shutil.which = str"
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert all(str(part) in done.stderr for part in pinned())
    assert not (tmp_path / "site").exists()


def test_every_line_of_the_list_is_a_pin():
    lines = (ROOT / "robokit/staff/site/live/parts.txt").read_text().splitlines()
    assert len([x for x in lines if not x.startswith("#")]) == len(pinned()) - 1
    assert all(re.fullmatch("[0-9a-f]{64}", part.sha256) for part in pinned())
