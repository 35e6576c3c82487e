"""GitHub Actions workflows for `robokit init`: to mark a student's labs, or to publish a site."""

import json
import re

from robokit.staff.course.wheels import repacked_wheel

_GIT_URL = re.compile(r"(git\+)?(https?|ssh|file)://[^\s$`]+")

_INSTALL = """\
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install robokit
        env:
          ROBOKIT_SOURCE: {source}
        run: python -m pip install "$ROBOKIT_SOURCE"\
"""

_MARKS = """name: Marks
on: [push, workflow_dispatch]
permissions:
  contents: read
jobs:
  mark:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
{install}
      # Green only at full marks. To mark just the labs set so far, name them here.
      - name: Mark the labs
        shell: bash
        run: |
          status=0
          robokit check exercises/*.ipynb > marks.txt || status=$?
          sed 's/^/| /' marks.txt
          sed 's/^/    /' marks.txt >> "$GITHUB_STEP_SUMMARY"
          exit "$status"
"""

_PAGES = """# First, under the repository's Settings > Pages, set the source to GitHub Actions.
name: Site
on: [push, workflow_dispatch]
permissions:
  contents: read
concurrency: site-${{{{ github.ref }}}}
jobs:
  export:
    if: github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
{install}
      # Only what this writes is published, and it leaves out solutions and private checkers.
      - name: Export the site
        shell: bash
        run: robokit export _site --live --course . | tee export.log
      # If you edit the text of labs by hand, and never answer them here, delete this step.
      - name: Refuse a lab that may hold answers
        shell: bash
        run: |
          if grep "has been edited" export.log; then exit 1; fi
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _site
  publish:
    needs: export
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{{{ steps.deployment.outputs.page_url }}}}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
"""


def workflow_files(
    git_url: str | None, *, marks: bool = True, pages: bool = False
) -> dict[str, bytes]:
    """Return the workflows, and the wheel that they install if there is no `git_url`."""
    if git_url is None:
        name, wheel = repacked_wheel()
        source, files = f"./.github/{name}", {f".github/{name}": wheel}
    elif _GIT_URL.fullmatch(git_url):
        source, files = "git+" + git_url.removeprefix("git+"), {}
    else:
        raise ValueError(
            f"--git-url is {git_url!r}; expected one like https://HOST/OWNER/robokit.git@TAG."
        )
    if marks:
        files[".github/workflows/marks.yml"] = _filled(_MARKS, source)
    if pages:
        with_extra = f"robokit[site] @ {source}" if git_url else f"{source}[site]"
        files[".github/workflows/pages.yml"] = _filled(_PAGES, with_extra)
    return files


def _filled(workflow: str, source: str) -> bytes:
    return workflow.format(install=_INSTALL.format(source=json.dumps(source))).encode()
