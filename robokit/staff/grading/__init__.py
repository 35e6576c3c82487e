"""Mark notebooks: one for `robokit check`, or a class for `robokit grade`.

Students' code runs only in the processes of `worker`, which `running` starts and limits.
Everything else here runs in the grader's own process, and sees only JSON from those.

`grade.py` is the order of work: read `downloads`, run the notebooks, record the class, find
its `owners` in the `lists`, apply the assistant's decisions (`marksheet.py`), write `reports`.
"""
