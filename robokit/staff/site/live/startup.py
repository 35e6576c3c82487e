"""JupyterLite's kernel runs this first, among the student's variables, so it leaves none."""


def _start() -> None:
    from importlib import import_module
    from typing import Any

    shell = import_module("IPython").get_ipython()
    shell.Completer.use_jedi = False  # Tab works without it, and it is a large download.

    def name_the_cell(info: Any) -> None:
        """As other kernels do. `lab.summary()` needs to tell an edited cell from a new one."""
        info.cell_id = shell.kernel.get_parent().get("metadata", {}).get("cellId")

    shell.events.register("pre_run_cell", name_the_cell)
    for name in ("sympy", "robokit.labs"):  # Now, while the student reads the first lines.
        import_module(name)


_start()
del _start
