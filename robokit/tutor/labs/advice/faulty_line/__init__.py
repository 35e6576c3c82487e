"""Find the line of a student's own code that holds their slip. Marks never depend on this.

program.py gathers the code, and sandbox.py runs variants of it, within the limits of bounds.py
and operations.py. search.py tries the edits of edits.py and rewrites.py; one that passes every case
marks its line. Failing that, clues.py looks at the values. choosing.py picks the lines, with the
help of flow.py, and wording.py asks a question about them.
"""
