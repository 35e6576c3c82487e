"""`robokit export --live`: our own Python in the browser, behind the pages and in JupyterLite."""
