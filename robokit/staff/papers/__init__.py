"""`robokit papers`: an exam paper for each student, and apart from those, the worked solutions."""
