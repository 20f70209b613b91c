"""Reading a file's content without a file."""

from fsos_exact.readers import Source, read_statement


def read(name, content, goal="match", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_statement(Source(name, content), goal=goal, **options)
