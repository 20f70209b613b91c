"""Which files a command reads, and where its certificates go."""

from __future__ import annotations

import os
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from hashlib import sha256
from pathlib import Path

from ..trusted import limits
from ..trusted.errors import InputError

SUFFIXES = (".cert.json", ".cert.json.gz")
# Room is left for a suffix within the 255 bytes that file systems allow.
LONGEST_STEM = 200


def expand(
    arguments: Sequence[str], below: Callable[[str], Sequence[Path]], what: str
) -> list[tuple[str, InputError | None]]:
    """The arguments with folders replaced by their files. A bad folder stays, with its error."""
    if list(arguments).count("-") > 1:
        raise InputError("standard input can be read only once")
    names: list[tuple[str, InputError | None]] = []
    for argument in arguments:
        try:
            found = [str(p) for p in below(argument)] if os.path.isdir(argument) else [argument]
            if not found:
                raise InputError(f"{argument}: the folder holds no {what}")
            names += [(name, None) for name in found]
        except InputError as error:
            names.append((argument, error))
    return names


def certificates_below(folder: str) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror})")

    return sorted(
        Path(parent, name)
        for parent, _, names in os.walk(folder, onerror=refuse)
        for name in names
        if name.lower().endswith(SUFFIXES)
    )


def certificate_bytes(name: str) -> bytes:
    try:
        if name == "-":
            return sys.stdin.buffer.read(limits.FILE_BYTES.most + 1)
        with open(name, "rb") as file:
            return file.read(limits.FILE_BYTES.most + 1)
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror})") from None


def file_target(output: str) -> str:
    """Refuse now what could not be written after the search, or should not be."""
    if os.path.exists(output):
        if not os.path.isfile(output):
            raise InputError(f"{output}: cannot be written (it is not a regular file)")
        if not os.access(output, os.W_OK):
            raise InputError(f"{output}: cannot be written (it is read-only)")
        if os.path.getsize(output) and not output.lower().endswith((".json", ".json.gz")):
            raise InputError(f"{output}: exists, and a certificate's name ends in .cert.json")
    if not 0 < len(os.fsencode(os.path.basename(output))) < 256:
        raise InputError(f"{output}: cannot be written (the name is empty or too long)")
    _probe(os.path.dirname(os.path.realpath(output)), output)
    return output


def folder_targets(folder: str, inputs: Sequence[str], compress: bool) -> list[str]:
    if folder.lower().endswith(SUFFIXES) and not os.path.isdir(folder):
        raise InputError(f"{folder}: with several inputs, -o names a folder")
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror})") from None
    _probe(folder, folder)
    return [os.path.join(folder, stem + SUFFIXES[compress]) for stem in distinct_stems(inputs)]


def distinct_stems(inputs: Sequence[str]) -> list[str]:
    """The plainest names that tell the inputs apart, also where a file system ignores case.

    They do not depend on the inputs' order, so that a rerun finds them again.
    """
    ladders = {name: _ladder(name) for name in inputs}
    while True:
        counts = Counter(ladder[0].casefold() for ladder in ladders.values())
        clashing = [x for x in ladders.values() if counts[x[0].casefold()] > 1 and len(x) > 1]
        if not clashing:
            return [ladders[name][0] for name in inputs]
        for ladder in clashing:
            del ladder[0]


def _ladder(name: str) -> list[str]:
    if name == "-":
        return ["stdin"]
    if not os.path.exists(name):
        return [f"claim-{_digest(name)}"]
    path = Path(os.path.abspath(name))
    stem = re.sub(r"(?i)(?<=.)(\.[a-z]+)??(\.gz|\.xz)?$", "", path.name, count=1)
    plain = [stem, f"{path.parent.name}-{stem}", f"{path.parent.name}-{path.name}"]
    fitting = [each for each in plain if len(os.fsencode(each)) <= LONGEST_STEM]
    return [*fitting, f"{stem[:40]}-{_digest(str(path))}"]


def _digest(text: str) -> str:
    return sha256(os.fsencode(text)).hexdigest()[:12]


def _probe(folder: str, output: str) -> None:
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror})") from None
