"""gzip, xz and bzip2, told from the bytes. No file is expanded past its limit."""

from __future__ import annotations

import io
import zlib
from typing import Any

from .trusted.errors import InputError
from .trusted.limits import Limit

_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_DAMAGED = "the compressed data is damaged or cut short"
# The strongest preset of xz needs 65 MiB.
_XZ_MEMORY = 2**28
_XZ_STREAMS = 100
# Damage costs the output of the piece that holds it, so the first pieces are small.
_FIRST_PIECE = 16


def _is_bzip2(content: bytes) -> bool:
    return content.startswith(b"BZh") and content[4:10] == b"1AY&SY"


def is_compressed(content: bytes) -> bool:
    return content.startswith((_GZIP, _XZ)) or _is_bzip2(content)


def decompressed(content: bytes, limit: Limit) -> bytes:
    try:
        if content.startswith(_XZ):
            content = _from_xz(content, limit)
        elif content.startswith(_GZIP):
            import gzip

            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit.most + 1)
        elif _is_bzip2(content):
            import bz2

            content = bz2.BZ2File(io.BytesIO(content)).read(limit.most + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(_DAMAGED) from None
    limit.enforce(len(content))
    return content


def beginning(content: bytes, length: int) -> bytes:
    """Up to `length` bytes of the decompressed data, or as many as come before any damage."""
    if not is_compressed(content):
        return content[:length]
    import bz2
    import lzma

    stream: Any
    if content.startswith(_GZIP):
        stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
    elif content.startswith(_XZ):
        stream = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
    else:
        stream = bz2.BZ2Decompressor()
    output, start = bytearray(), 0
    while start < len(content) and len(output) < length and not stream.eof:
        end = start + _FIRST_PIECE + start // 8
        try:
            output += stream.decompress(content[start:end], length - len(output))
        except (OSError, zlib.error, lzma.LZMAError):
            break
        start = end
    return bytes(output)


def _from_xz(content: bytes, limit: Limit) -> bytes:
    """LZMAFile takes no limit on memory, and would pass over a damaged second stream."""
    import lzma

    output = bytearray()
    for _ in range(_XZ_STREAMS):
        stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=_XZ_MEMORY)
        try:
            output += stream.decompress(content, limit.most + 1 - len(output))
        except lzma.LZMAError as error:
            raise InputError(f"the compressed data cannot be read ({error})") from None
        limit.enforce(len(output))
        if not stream.eof:
            raise InputError(_DAMAGED)
        if not (content := stream.unused_data.lstrip(b"\0")):
            return bytes(output)
    raise InputError(f"the compressed data has more than {_XZ_STREAMS} streams")
