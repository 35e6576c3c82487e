"""`robokit export`: the course as a static site, as slides, and live in a browser."""
