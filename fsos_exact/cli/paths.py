"""Which files a command reads, and where its certificates go."""

from __future__ import annotations

import os
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from ..archives import SUFFIXES, certificate_bytes
from ..trusted.errors import InputError
from .reuse import Earlier

# Added to the stem of bounds that go beside the certificate of a claim.
BOUNDS = ".bounds"
# Room is left for a suffix within the 255 bytes that file systems allow.
LONGEST_STEM = 200


class EmptyFolder(InputError):
    """A folder that holds nothing of what is looked for."""


def expand(
    arguments: Sequence[str], below: Callable[[str], Sequence[object]], what: str
) -> list[tuple[str, InputError | None]]:
    """The arguments with folders replaced by their files. A bad folder stays, with its error."""
    if list(arguments).count("-") > 1:
        raise InputError("standard input can be read only once")
    names: list[tuple[str, InputError | None]] = []
    for argument in arguments:
        try:
            found = [str(p) for p in below(argument)] if os.path.isdir(argument) else [argument]
            if not found:
                raise EmptyFolder(f"{argument}: the folder holds no {what}")
            names += [(name, None) for name in found]
        except InputError as error:
            names.append((argument, error))
    return names


def file_target(output: str) -> str:
    """Refuse now what could not be written after the search, or should not be."""
    named = output.lower().endswith((".json", ".json.gz"))
    if os.path.isfile(writable(output)) and os.path.getsize(output) and not named:
        raise InputError(f"{output}: exists, and a certificate's name ends in .cert.json")
    return output


def writable(output: str) -> str:
    if os.path.exists(output):
        if not os.path.isfile(output):
            raise InputError(f"{output}: cannot be written (it is not a regular file)")
        if not os.access(output, os.W_OK):
            raise InputError(f"{output}: cannot be written (it is read-only)")
    if not 0 < len(os.fsencode(os.path.basename(output))) < 256:
        raise InputError(f"{output}: cannot be written (the name is empty or too long)")
    _probe(os.path.dirname(os.path.realpath(output)), output)
    return output


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror})") from None
    _probe(folder, folder)


def earlier_file(target: str, force: bool) -> Earlier:
    replaced = {target: target} if os.path.exists(target) else {}
    return Earlier(_contents(list(replaced)), target, None, replaced, force)


def earlier_in_folder(folder: str, name: str, stem: str, compress: bool, force: bool) -> Earlier:
    """A certificate may have been compressed since, or named among other inputs than these."""

    def existing(stem: str) -> list[str]:
        paths = (os.path.join(folder, stem + suffix) for suffix in SUFFIXES)
        return [path for path in paths if os.path.lexists(path)]

    targets, replaced = [], {}
    for own in (stem, stem + BOUNDS):
        plain, gzipped = (os.path.join(folder, own + suffix) for suffix in SUFFIXES[:2])
        found = existing(own)
        target = gzipped if compress or (gzipped in found and plain not in found) else plain
        targets.append(target)
        if found:
            replaced[target] = writable(target if target in found else found[0])
    stems = dict.fromkeys([stem, *possible_stems(name)])
    files = [path for each in stems for path in (*existing(each), *existing(each + BOUNDS))]
    return Earlier(_contents(files), targets[0], targets[1], replaced, force)


def _contents(paths: Sequence[str]) -> dict[str, bytes]:
    contents = {}
    for path in filter(os.path.isfile, paths):
        with suppress(InputError):
            contents[path] = certificate_bytes(path)
    return contents


def distinct_stems(inputs: Sequence[str]) -> list[str]:
    """The plainest names that tell the inputs apart, also where a file system ignores case.

    They do not depend on the inputs' order, so that a rerun finds them again.
    """
    choices = {name: possible_stems(name) for name in inputs}
    while True:
        counts = Counter(stems[0].casefold() for stems in choices.values())
        clashing = [x for x in choices.values() if counts[x[0].casefold()] > 1 and len(x) > 1]
        if not clashing:
            return [choices[name][0] for name in inputs]
        for stems in clashing:
            del stems[0]


def possible_stems(name: str) -> list[str]:
    """From the plainest to one that no other input can have."""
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
