"""Certificate files as people keep them: under any name, compressed as inputs may be."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike

from .compression import beginning, decompressed, is_compressed
from .trusted import limits
from .trusted.certificate import Certificate
from .trusted.errors import InputError
from .trusted.files import loads

SUFFIXES = (".cert.json", ".cert.json.gz", ".cert.json.xz", ".cert.json.bz2")

# Enough for the first key, and for any white space before it.
_HEAD_BYTES = 4096
_MARK = re.compile(rb'"format"\s*:\s*"fsos-certificate"')
# As written, and as a tool that sorts the keys leaves it.
_OPENINGS = (b'{"format":"fsos', b'{"claim":{"relation"', b'{"claim":null,"format"')
# What a run leaves when it is killed while it writes.
_SCRATCH = re.compile(r"\.fsos-[0-9a-f]+\.part")
_VERSION_CONTROL = (".git", ".hg", ".svn")


def certificate_bytes(name: str | PathLike[str]) -> bytes:
    try:
        with open(name, "rb") as file:
            return file.read(limits.FILE_BYTES.most + 1)
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror})") from None


def given_bytes(argument: str) -> bytes:
    """The same for a command's argument, where - is standard input."""
    if argument == "-":
        return sys.stdin.buffer.read(limits.FILE_BYTES.most + 1)
    return certificate_bytes(argument)


def parse_certificate(name: object, content: bytes) -> Certificate:
    try:
        if is_compressed(content) and not content.startswith(b"\x1f\x8b"):
            content = decompressed(content, limits.FILE_BYTES)
        return loads(content)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


@dataclass
class Listing:
    """The files below a folder, sorted."""

    certificates: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def certificates_below(folder: str) -> Listing:
    """A file counts by its name or by its beginning, so that a damaged one is still reported."""
    listing = Listing()
    for path in sorted(_paths_below(folder), key=lambda path: path.split(os.sep)):
        (listing.certificates if _counts(path) else listing.skipped).append(path)
    return listing


def _paths_below(folder: str) -> Iterator[str]:
    """The files, and the folders that are not entered."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror})")

    for parent, folders, names in os.walk(folder, onerror=refuse):
        linked = (name for name in folders if os.path.islink(os.path.join(parent, name)))
        closed = {*linked, *set(folders).intersection(_VERSION_CONTROL)}
        folders[:] = [name for name in folders if name not in closed]
        for name in (*names, *closed):
            yield os.path.normpath(os.path.join(parent, name))


def _counts(path: str) -> bool:
    name = os.path.basename(path).lower()
    if not os.path.isfile(path):
        # A broken link is to be reported, while a pipe would block the reader.
        return name.endswith(SUFFIXES) and not os.path.exists(path)
    if name.endswith(SUFFIXES) or _SCRATCH.fullmatch(name):
        return name.endswith(SUFFIXES)
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD_BYTES)
            if not is_compressed(head) and not _as_ascii(head).lstrip().startswith(b"{"):
                return False
            content = head + file.read(limits.FILE_BYTES.most)
    except OSError:
        # It may be a certificate, so it must not pass unseen.
        return True
    opening = b"".join(_as_ascii(beginning(content, _HEAD_BYTES)).split())
    if not opening.startswith(b"{") or opening.startswith(_OPENINGS):
        return opening.startswith(b"{")
    return bool(_MARK.search(_as_ascii(beginning(content, limits.FILE_BYTES.most))))


def _as_ascii(content: bytes) -> bytes:
    """The ASCII characters of UTF-8, UTF-16 or UTF-32 text."""
    return content.translate(None, bytes([0, *range(128, 256)]))
