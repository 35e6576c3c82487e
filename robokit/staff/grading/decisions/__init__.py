"""What the assistants have decided: marks given by hand, and who owns which file.

The `log` is the record. It only grows, and each decision in it names the `work` that was read.
`review` adds to it, and so does each row that is typed into the `csv_files` (`typed_rows`).
`assigned_owners` and `hand_marks` then say what the log means for the files that are here today.
"""
