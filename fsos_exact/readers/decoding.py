"""From a file's bytes to its text. Every reader's input passes through here."""

from __future__ import annotations

import codecs
import io
import zlib

from ..trusted.errors import InputError
from .limits import INPUT_BYTES

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A byte that is not UTF-8 is read as Windows-1252, which has all of Latin-1's printable characters.
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}
_SPREADSHEET_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# The strongest preset of xz needs 65 MiB.
_XZ_MEMORY = 2**28
_XZ_STREAMS = 100


def decode(content: bytes) -> str:
    r"""The text, decompressed, with \n as its only line end.

    >>> decode("x ≥ 0\r\n".encode("utf-16"))
    'x ≥ 0\n'
    """
    content = _decompressed(content)
    INPUT_BYTES.enforce(len(content))
    if content.startswith(_SPREADSHEET_MAGIC):
        raise InputError("this is a spreadsheet or a zip archive: save it as CSV, or unpack it")
    if content.startswith(b"DIMOD"):
        raise InputError("this is dimod's binary format: save to_serializable() as JSON")
    text = _characters(content)
    for line_end in ("\r\r\n", "\r\n", "\r", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError(f"line {line}: a zero byte, so this is not a text file")
    return text.removeprefix("\ufeff").removesuffix("\x1a")


def _characters(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None:
        # Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
        even, odd = content[0:512:2].count(0), content[1:512:2].count(0)
        if 4 * abs(even - odd) > min(len(content), 512):
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            cause = f"the {encoding.upper()} text is damaged or cut short"
            raise InputError(f"byte {error.start}: {cause}") from None
    return content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)


def _decompressed(content: bytes) -> bytes:
    """At most one byte more than the limit, whatever the file would expand to."""
    if content.startswith(b"\xfd7zXZ\0"):
        return _from_xz(content)
    try:
        if content.startswith(b"\x1f\x8b"):
            import gzip

            return gzip.GzipFile(fileobj=io.BytesIO(content)).read(INPUT_BYTES.most + 1)
        if content.startswith(b"BZh") and content[4:10] == b"1AY&SY":
            import bz2

            return bz2.BZ2File(io.BytesIO(content)).read(INPUT_BYTES.most + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the compressed data is damaged or cut short") from None
    return content


def _from_xz(content: bytes) -> bytes:
    """LZMAFile takes no limit on memory, and would pass over a damaged second stream."""
    import lzma

    output = bytearray()
    for _ in range(_XZ_STREAMS):
        stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=_XZ_MEMORY)
        try:
            output += stream.decompress(content, INPUT_BYTES.most + 1 - len(output))
        except lzma.LZMAError as error:
            raise InputError(f"the compressed data cannot be read ({error})") from None
        INPUT_BYTES.enforce(len(output))
        if not stream.eof:
            raise InputError("the compressed data is damaged or cut short")
        if not (content := stream.unused_data.lstrip(b"\0")):
            return bytes(output)
    raise InputError(f"the compressed data has more than {_XZ_STREAMS} streams")
