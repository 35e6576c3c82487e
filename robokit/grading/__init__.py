"""Mark notebooks: one for `robokit check`, or a class for `robokit grade`.

Students' code runs only in the processes of `inside`, which `running` starts and limits.
Everything else here runs in the grader's own process, and sees only JSON from those.
"""
