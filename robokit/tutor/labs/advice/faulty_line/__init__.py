"""Find the faulty line in a student's own code. Marks never depend on this.

program.py gathers the code. variant_runner.py runs variants of it, within the limits of bounds.py
and operations.py. search.py tries the edits of edits.py and rewrites.py; one that passes every case
marks its line. traps.py finds NumPy's traps in the values. lines_to_show.py picks the lines, and
messages.py asks a question about them.
"""
