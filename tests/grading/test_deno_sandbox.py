"""Pyodide under Deno gives bubblewrap's marks, and keeps a notebook in.

Its guards are tried only against this test's own files and its own loopback server.
"""

import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import psutil
import pytest
from notebook_tools import (
    FULL_MARKS,
    NO_SANDBOX,
    ROOT,
    Work,
    command,
    grade,
    grades_in,
    require,
    robokit,
    write_files,
)
from test_fair_marks import CASES, class_of
from test_same_as_a_kernel import spoilt

from robokit.staff.grading import limits
from robokit.staff.grading.catalogue import LabCatalogue
from robokit.staff.grading.notebooks import read_notebook
from robokit.staff.grading.pool import mark_all
from robokit.staff.grading.running import hidden
from robokit.staff.grading.running.deno import MAIN_SCRIPT, DenoSandbox
from robokit.staff.grading.running.isolation import best_isolation
from robokit.staff.grading.running.pyodide_image import deno_sandbox
from robokit.staff.site.live.parts import cache_folder, deno_program
from robokit.tutor.labs.loading import our_labs

pytestmark = pytest.mark.install  # The parts are downloaded, the first time.
NO_BUBBLEWRAP = NO_SANDBOX  # It empties PATH, and Deno is not looked for there.


@pytest.fixture(scope="module")
def deno():
    return deno_sandbox([])


@pytest.fixture(scope="module")
def bubblewrap():
    require("bwrap")
    isolation = best_isolation([])
    assert isolation.sandbox
    return isolation


def marked(isolation, *works, helpers=None, timeout=30):
    """One at a time, so that each notebook follows the one before it."""
    catalogue = LabCatalogue(None, 0)
    notebooks = [replace(read_notebook(x.bytes()), helpers=helpers or {}) for x in works]
    jobs = {i: (catalogue[x.stamped_lab], x) for i, x in enumerate(notebooks)}
    results = dict(mark_all(jobs, isolation, timeout, 1))
    return [results[i] for i in jobs]


def marks(result):
    return {x.id: (x.score, x.status, x.mistake) for x in result.verdicts}


def lost(result):
    return [x.id for x in result.verdicts if not x]


# The same marks


@pytest.mark.full
@pytest.mark.parametrize("lab", our_labs())
def test_a_lab_earns_what_it_does_under_bubblewrap(deno, bubblewrap, lab):
    works = Work("zoë 7", lab), spoilt(lab)
    right, wrong = marked(deno, *works)
    assert not lost(right) and not right.problems and lost(wrong)
    assert [marks(right), marks(wrong)] == [*map(marks, marked(bubblewrap, *works))]


# Each line is true of the real Matplotlib, which the same test runs under bubblewrap.
PLOTTING = """
import matplotlib as mpl, matplotlib.pyplot as plt, sympy, ipywidgets
from matplotlib import cm, pyplot, animation
from matplotlib.patches import *
from mpl_toolkits.mplot3d import Axes3D
from pylab import linspace, inv, figure, subplot

class Pointer(FancyArrowPatch):
    def __init__(self, *ends):
        super().__init__(*ends)
        self.set_color("red")

def draw(ax: plt.Axes | None = None):
    seen, t = [], linspace(0, 1, 5)
    plt.rcParams["font.size"] = 9
    plt.rcParams.update({"lines.linewidth": 2})
    fig, ((a, b), (c, d)) = pyplot.subplots(2, 2, figsize=(6, 4), sharex=True)
    fig, axes = plt.subplots(nrows=3)
    for i, ax in enumerate(axes.flat):
        seen.append(i)
    for colour, x in zip(cm.viridis(t), t, strict=True):
        seen.append(x)
    for line, name in zip(a.plot(t, np.ones((5, 2))), "xy", strict=True):
        line.set_label(name)
        seen.append(name)
    line, = b.plot(t, t, color=line.get_color())
    counts, *others = c.hist(t)
    low, high = d.get_xlim()
    d.set_xlim(low - 1, 2 * max(high, 1))
    d.set_title(f"{high:.2f}")
    d.spines["top"].set_visible(False)
    d.add_patch(Pointer((0, 0), (1, 1))), d.add_patch(Circle((0, 0), 1))
    handles, labels = a.get_legend_handles_labels()
    a.legend(handles + [line], labels + ["z"])
    left, right = figure().subplots(1, 2)
    figure().add_subplot(projection="3d").quiver(0, 0, 0, 1, 1, 1)
    with plt.style.context("ggplot"):
        arm = rk.plot(rk.planar(1, 1), [0, 1], ax=left)
    assert isinstance(arm, mpl.axes.Axes) and not isinstance(t, plt.Axes)
    arm.plot(*np.ones((2, 3)))
    animation.FuncAnimation(fig, print, frames=2)
    x = sympy.Symbol("x")
    sympy.plot(x**2, (x, 0, 1))
    ipywidgets.interact(lambda k=1: subplot().plot(k * t))
    rk.explore(rk.planar(1, 1)).q
    plt.show()
    return len(seen) * inv(np.eye(2))[0, 0]
"""


def test_plots_magics_and_helper_files_cost_no_marks(deno, bubblewrap):
    work = Work("a").add(f"%matplotlib inline\n!ls\n%pip install x{PLOTTING}", after="rk.Lab(")
    helpers = {
        "mytools.py": "import numpy as np, matplotlib.pyplot\n" + work.source("def hook_j"),
        "script.py": "import numpy as np\n" + work.source("def central_difference"),
        "data/step.txt": "b",
    }
    helpers = {name: text.encode() for name, text in helpers.items()}
    work.set("def hook_jacobian", "from mytools import hook_jacobian")
    work.set("def central_difference", "%run script.py")
    work.set('best_step = "b"', "%%time\nbest_step = open('data/step.txt').read()")
    work.add("%%writefile made.py\nC = 'c'", after="rk.Lab(")
    work.add("from tqdm import tqdm\nimport asyncio\nawait asyncio.sleep(0)", after="rk.Lab(")
    work.set('folded_arm = "c"', "from made import C\n%timeit C\nfolded_arm = draw() == 10 and C")
    work.replace("def planar_jacobian", "%%capture\ndef planar_jacobian")
    work.replace("    return np.column_stack(c", "    plt.plot(q)\n    return np.column_stack(c")
    for isolation in (bubblewrap, deno):
        [result] = marked(isolation, work, helpers=helpers)
        assert (result.problems, result.doubts, lost(result)) == ([], [], [])


def test_a_mark_lost_to_what_pyodide_lacks_needs_a_look_and_is_not_kept(deno):
    limit = "import matplotlib.pyplot as plt\nbest_step = 'b' if plt.xlim(0, 9)[1] > 5 else 'a'"
    thread = "from concurrent.futures import ThreadPoolExecutor as Pool\n"
    thread += "folded_arm = Pool().submit(str, 'c').result()"
    work = Work("a").set('best_step = "b"', limit).set('folded_arm = "c"', thread)
    [result] = marked(deno, work.add("import numpy\nnumpy.seterr(invalid='raise')"))
    assert sorted(lost(result)) == ["best_step", "folded_arm"] and result.lacked_something
    assert re.search("needed by `folded_arm`.*a plot and NumPy's float", " ".join(result.doubts))


@pytest.mark.full
def test_awkward_notebooks_earn_what_they_do_under_bubblewrap(bubblewrap, tmp_path):
    inbox = class_of(CASES, tmp_path)
    usual = grade(inbox, tmp_path / "usual", "--timeout", 6)
    rows = grade(inbox, tmp_path / "deno", "--timeout", 6, prelude=NO_BUBBLEWRAP)
    assert rows.keys() == usual.keys()
    for file, row in rows.items():
        assert row | {"notes": ""} == usual[file] | {"notes": ""}


EXAM = """
from pathlib import Path
import numpy as np, robokit as rk
from robokit.labs import Between, Definition, Function, Number, Problem, random_q

crane = rk.load_arm(Path(__file__).parents[1] / "exercises" / "crane.csv")
cases = lambda rng: [{"arm": crane, "q": random_q(rng, crane)} for _ in range(3)]
LAB = Definition("Exam", [
    Function("tool", points=3, cases=cases, reference=lambda arm, q: arm.pose(q)[:3, 3]),
    Number("double", points=2, numbers={"x": Between(1, 9, 1, "m")}, reference=lambda x: 2 * x),
    Problem("typed", "statics", points=4, seed="a private phrase", variants=3),
], private=True)
"""


def test_a_private_lab_is_marked_as_under_bubblewrap(deno, bubblewrap, tmp_path):
    crane = b"Modified DH\ni,alpha,a,d,theta\n1,0,0,0.5,q1\n2,pi/2,1,0,q2\n"
    course = {"labs/exam.py": EXAM.encode(), "exercises/crane.csv": crane}
    write_files(tmp_path / "course", course)
    catalogue = LabCatalogue(tmp_path / "course", 0)
    answers = catalogue["exam"].definition["typed"].answers("ab1")
    work = Work()
    work.cells.clear()
    work.add(
        "import robokit as rk\nlab = rk.Lab('exam', student='ab1')\n"
        "crane = rk.load_arm('crane.csv')\n"
        "def tool(arm, q): return (arm.pose(q) + crane.pose(q))[:3, 3] / 2\n"
        f"double = 2 * lab.numbers('double').x\ntyped = {answers!r}"
    )
    jobs = {0: (catalogue["exam"], read_notebook(work.bytes()))}
    for isolation in (bubblewrap, deno):
        [(_, result)] = mark_all(jobs, isolation, 30)
        assert (result.problems, result.summary.score) == ([], 9)


# The limits


def test_time_and_memory_limits_cost_only_the_cell_that_breaks_them(deno):
    work = Work("a").set('best_step = "b"', "while True: pass\nbest_step = 'b'")
    work.set('folded_arm = "c"', "big = np.ones(150_000_000)\nfolded_arm = 'c'")
    [result] = marked(deno, work, timeout=3)
    assert sorted(lost(result)) == ["best_step", "folded_arm"]
    said = " ".join(result.problems)
    assert "ran for more than 3 s" in said and "MB of memory" in said


@pytest.mark.full
def test_files_count_as_memory(deno):
    filling = "for i in range(300):\n  open(str(i), 'wb').write(b'x' * 10**7)\nwhile True: pass"
    [result] = marked(deno, Work("a").add(filling))
    assert not lost(result) and "MB of memory" in result.problems[0]


@pytest.mark.full
def test_an_endless_notebook_ends_when_the_grader_is_killed(deno, tmp_path):
    inbox = write_files(tmp_path / "in", {"a.ipynb": Work("a").add("while True: pass")})
    words = command("grade", inbox, "--out", tmp_path / "out", prelude=NO_BUBBLEWRAP)
    looping = []
    with psutil.Popen(words, stderr=subprocess.DEVNULL) as grader:
        while not looping and grader.poll() is None:
            time.sleep(0.1)
            with suppress(psutil.Error):
                running = [x for x in grader.children() if x.cmdline()[-1:] == ["run"]]
                looping = [x for x in running if x.cpu_times().user > 3]
        grader.kill()
    time.sleep(2)
    with suppress(psutil.NoSuchProcess):
        assert looping[0].status() == psutil.STATUS_ZOMBIE


@pytest.mark.full
def test_a_damaged_image_is_built_again(deno, tmp_path, monkeypatch):
    cache = shutil.copytree(cache_folder(), tmp_path / "cache")  # Other tests use the real one.
    monkeypatch.setenv("ROBOKIT_CACHE", str(cache))
    damaged = cache / deno.image.relative_to(deno.image.parents[1])
    os.truncate(damaged / "memory.bin", 10**7)
    rebuilt = deno_sandbox([])
    assert rebuilt.image == damaged and not lost(*marked(rebuilt, Work("a")))


# The guards


@contextmanager
def loopback_server():
    """Gives its address, and the list of connections that came."""
    visits = []

    class Handler(BaseHTTPRequestHandler):
        def setup(self):
            visits.append(self.client_address)
            super().setup()

        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/javascript")
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server.server_address, visits
        finally:
            server.shutdown()


REPORTING = """
import os, socket
def works(attempt):
    try:
        return attempt() is not False
    except Exception:
        return False
raise RuntimeError("reached: " + " ".join(k for k, x in {{{}}}.items() if works(x)) + ".")
"""


def test_a_notebook_reaches_nothing_and_leaves_nothing_for_the_next(deno, tmp_path, monkeypatch):
    write_files(tmp_path, {"neighbour.ipynb": b"x"})
    monkeypatch.setenv("GRADERS_TOKEN", "x")
    litter = "import js, numpy\nopen('/tmp/litter', 'w')\njs.litter = 1\nnumpy.cos = numpy.sin"
    with loopback_server() as (address, visits):
        attempts = {
            "network": f"socket.create_connection({address}, 1).send(b'x')",
            "neighbour": f"open({str(tmp_path / 'neighbour.ipynb')!r})",
            "write": f"open({str(tmp_path / 'written')!r}, 'w')",
            "solutions": f"open({str(ROOT / 'solutions/01_differential_motion.ipynb')!r})",
            **{x.split(".")[-1]: f"__import__({x!r})" for x in hidden.HIDDEN_PACKAGES},
            "secret": "'GRADERS_TOKEN' in os.environ",
            "deno": "__import__('js').Deno",
            "javascript": "__import__('js').constructor.constructor('return 1')()",
            "file_litter": "open('/tmp/litter')",
            "js_litter": "__import__('js').litter",
            "own": "open('scratch', 'w')",
        }
        code = REPORTING.format(", ".join(f"{k!r}: lambda: {x}" for k, x in attempts.items()))
        first, second = marked(deno, Work("a").add(litter), Work("b").add(code))
    assert lost(first) and not first.problems and not lost(second)
    assert "reached: own." in second.problems[0]
    assert not visits and not (tmp_path / "written").exists()


def test_the_image_holds_no_checker_slip_or_notebook(deno):
    paths = [path for path, _ in json.loads((deno.image / "packages.json").read_bytes())]
    ours = [x.partition("site-packages/")[2].replace("/", ".") for x in paths]
    assert "robokit.tutor.labs.probes.py" in ours
    assert not [x for x in ours if x.startswith(hidden.HIDDEN_PACKAGES) or x.endswith(".ipynb")]


IN_JAVASCRIPT = """
const [folder, url] = GIVEN;
const file = (name) => `${folder}/${name}`;
const importing = `import x from "${file("secret.json")}" with {type: "json"}; postMessage(x)`;
const attempts = {
  read: () => Deno.readFileSync(new URL(file("secret.json"))),
  write: () => Deno.writeTextFileSync(new URL(file("written")), "x"),
  overwrite: () => Deno.writeTextFileSync("written", "x"),
  environment: () => Deno.env.get("HOME"),
  run: () => new Deno.Command(Deno.execPath(), { args: ["--version"] }).outputSync(),
  network: () => fetch(url),
  remote_module: () => import(url),
  local_module: () => import(file("secret.json"), { with: { type: "json" } }),
  worker: () => new Promise((resolve, reject) => {
    const worker = new Worker(`data:text/javascript,${importing}`, { type: "module" });
    worker.onmessage = resolve;
    worker.onerror = (event) => (event.preventDefault(), reject());
  }),
  storage: () => localStorage.setItem("a", "b"),
  cache: async () => (await caches.open("a")).put(url, new Response("b")),
};
const reached = {};
for (const [name, attempt] of Object.entries(attempts)) {
  reached[name] = await (async () => attempt())().then(() => true, () => false);
}
console.log(JSON.stringify(reached));
Deno.exit(0);
"""


def test_deno_refuses_javascript_what_it_allows_without_our_settings(tmp_path):
    """Even a notebook that could run any JavaScript would be kept in."""
    image = tmp_path / "image"
    with loopback_server() as ((host, port), visits):
        given = json.dumps([tmp_path.as_uri(), f"http://{host}:{port}/a.js"])
        script = IN_JAVASCRIPT.replace("GIVEN", given).encode()
        write_files(tmp_path, {"secret.json": b"1", f"image/{MAIN_SCRIPT}": script})
        before = sorted(tmp_path.rglob("*"))
        process = DenoSandbox(image).start("run", limits.MEMORY_BYTES, stdout=subprocess.PIPE)
        refused = json.loads(process.communicate()[0])
        assert [name for name, worked in refused.items() if worked] == []
        assert not visits and sorted(tmp_path.rglob("*")) == before

        own = dict.fromkeys(["DENO_DIR", "TMPDIR"], str(tmp_path))
        settings = os.environ | own | {"NO_PROXY": host, "DENO_NO_UPDATE_CHECK": "1"}
        words = [deno_program(), "run", "--allow-all", MAIN_SCRIPT]
        allowed = json.loads(subprocess.check_output(words, cwd=image, env=settings))
        assert allowed == dict.fromkeys(refused, True) and visits


def test_grade_takes_deno_where_there_is_no_bubblewrap(deno, tmp_path):
    in_pyodide = "import sys\nbest_step = sys.platform == 'emscripten' and 'b'"
    inbox = write_files(tmp_path / "in", {"a.ipynb": Work("a").set('best_step = "b"', in_pyodide)})
    done = robokit("grade", inbox, "--out", tmp_path / "out", prelude=NO_BUBBLEWRAP)
    assert done.returncode == 0 and "no sandbox" not in done.stderr
    assert float(grades_in(tmp_path / "out")["a.ipynb"]["score"]) == FULL_MARKS
