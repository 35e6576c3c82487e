"""The study page: practice, a student's own problem, a mock exam and their progress.

controller.py turns a request into a screen of HTML, and keeps nothing: all that a student has typed
or done comes with each request (saved_work.py). study.js shows the screen and stores the work.
In a notebook widget.py joins the two, and on a live site a worker does.
"""
