"""The course itself, with one file for each topic, lab and group of layers."""
