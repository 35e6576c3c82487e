"""Read and write users' files: text, tables and notebooks."""
