"""The notebooks as files: building them, and copying them to where students work."""
