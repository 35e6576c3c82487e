"""The laws of each lab's function exercises. A lab's module has `LAWS`, a list for each id.

Only the first broken law is shown, so a list starts with the laws that say most about the cause.
A law that the reference breaks is skipped. So a list may hold one law for each DH convention.
"""
