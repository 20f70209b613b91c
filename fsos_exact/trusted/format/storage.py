"""Certificate files: strict JSON, optionally gzipped, written atomically."""

from __future__ import annotations

import gzip
import json
import os
import secrets
import zlib
from os import PathLike
from pathlib import Path
from typing import NoReturn

from .. import limits
from ..errors import InputError, LimitError, quoted
from ..evidence import Contents
from .document import decode, encode

_GZIP_MAGIC = b"\x1f\x8b"


def dumps(certificate: Contents) -> bytes:
    """The file's bytes, with one top-level key a line. They depend on nothing else."""
    members = (
        f'"{key}": {json.dumps(value, separators=(",", ":"))}'
        for key, value in encode(certificate).items()
    )
    return ("{\n" + ",\n".join(members) + "\n}\n").encode()


def parse(content: bytes) -> Contents:
    """Read a certificate from its bytes, gzipped or not. Nothing is checked but its form."""
    limits.FILE_BYTES.enforce(len(content))
    if content.startswith(_GZIP_MAGIC):
        content = _decompressed(content)
    # One wide character makes Python store the whole text at four bytes a character.
    limits.FILE_BYTES.enforce(len(content) * (1 if content.isascii() else 4))
    limits.JSON_VALUES.enforce(sum(map(content.count, (b",", b":", b"[", b"{"))))
    try:
        data = json.loads(
            # Given bytes, json.loads would let encoded surrogates through.
            content.decode(json.detect_encoding(content)),
            object_pairs_hook=_without_duplicates,
            parse_int=_integer,
            parse_float=_no_float,
            parse_constant=_no_float,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not JSON, or cut short ({error.msg})"
        ) from None
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start}: not text, so not a certificate") from None
    except RecursionError:
        raise LimitError(f"the nesting is past the limit of {limits.NESTING.most}") from None
    return decode(data)


def store(content: bytes, path: str | PathLike[str]) -> None:
    """Replace the file in one step, gzipped if its name ends in .gz."""
    target = Path(os.path.realpath(path))
    if Path(path).suffix.lower() == ".gz":
        content = gzip.compress(content, compresslevel=6, mtime=0)
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{path}: cannot be written (it is not a regular file)")
    scratch = target.with_name(f".fsos-{secrets.token_hex(8)}.part")
    try:
        with open(scratch, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


def _decompressed(content: bytes) -> bytes:
    stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        plain = stream.decompress(content, limits.FILE_BYTES.most + 1)
    except zlib.error as error:
        raise InputError(f"the gzip data is damaged ({error})") from None
    limits.FILE_BYTES.enforce(len(plain))
    if not stream.eof or stream.unused_data:
        raise InputError("the gzip data is cut short, or other data follows it")
    return plain


def _without_duplicates(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        members[key] = value
    return members


def _integer(text: str) -> int:
    limits.JSON_DIGITS.enforce(len(text.lstrip("-")))
    return int(text)


def _no_float(text: str) -> NoReturn:
    raise InputError(f"{quoted(text)} is a float; exact numbers are integers or strings")
