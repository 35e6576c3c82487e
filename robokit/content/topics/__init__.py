"""The topics, one to a file. tutor/working/topic.py says what such a file holds."""
