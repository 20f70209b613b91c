"""From a file's bytes to its text. Every reader's input passes through here."""

from __future__ import annotations

import codecs

from ..compression import decompressed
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


def decode(content: bytes) -> str:
    r"""The text, decompressed, with \n as its only line end.

    >>> decode("x ≥ 0\r\n".encode("utf-16"))
    'x ≥ 0\n'
    """
    content = decompressed(content, INPUT_BYTES)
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
