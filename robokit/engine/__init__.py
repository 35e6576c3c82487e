"""What lets one formula run on floats, on batches and on symbols.

There is no robotics in this folder, so skip it on a first reading.
"""
