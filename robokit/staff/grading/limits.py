"""How much the grader takes. Each limit is far above what an honest class needs."""

MEGABYTE = 1_000_000

# What is handed in.
FILES = 100_000
NOTEBOOKS = 10_000
NOTEBOOKS_IN_A_ZIP = 1000  # For a zip within the download.
ALL_BYTES = 20_000 * MEGABYTE
FILE_BYTES = 150 * MEGABYTE
CODE_BYTES = 1 * MEGABYTE
CELLS = 2000
PICTURES = 12  # Pasted into one notebook.
PICTURE_PIXELS = 60_000_000
PICTURE_SIDE = 1400  # A larger one is shown at this size.

# What one notebook may use while it runs.
CELL_SECONDS = 30
SLOW_CELLS = 15  # The whole notebook gets this many times a cell's time.
MEMORY_BYTES = 1000 * MEGABYTE  # Less on a small machine, but never under the next.
LEAST_MEMORY_BYTES = 200 * MEGABYTE
WORKER_BYTES = 220 * MEGABYTE  # Python and its libraries, which come on top.
DENO_BYTES = 440 * MEGABYTE  # The same in the Deno sandbox.
DISK_BYTES = 200 * MEGABYTE
PROCESSES = 16
REPLAYS = 30
MESSAGE_BYTES = 2 * MEGABYTE
