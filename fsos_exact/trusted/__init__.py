"""All that one must trust: exact algebra, statements, the file format and the checker.

These modules import only the standard library and python-flint, and they handle no float.
"""
