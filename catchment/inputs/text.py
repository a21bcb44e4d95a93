"""A file's bytes as lines of text, however it was saved."""

import codecs
import re
from pathlib import Path

from catchment.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "a NetCDF or HDF file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"II*\x00": "a TIFF raster",
    b"MM\x00*": "a TIFF raster",
    b"%PDF": "a PDF document",
}
_LINE_END = re.compile(r"\r*\n|\r")
# Typographic spaces, minus signs and invisible marks, as pasted from documents and web pages.
_PLAIN_FORMS = {
    "\u00a0": " ",
    "\u202f": " ",
    "\u2212": "-",
    "\u2013": "-",
    "\u200b": "",
    "\ufeff": "",
    "\x1a": "",
}


def read_lines(path: Path) -> list[str]:
    """The lines of a text file, without their ends."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Give the path of a readable CSV file."
        ) from None
    for signature, kind in _BINARY_SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"{path}: this is {kind}, not a text table. Save the table as CSV.")

    text = _decode(content)
    if text is None or "\x00" in text:
        raise InputError(f"{path}: this is not text, or it is damaged. Save the table as CSV.")
    for typographic, plain in _PLAIN_FORMS.items():
        text = text.replace(typographic, plain)
    if not text.strip():
        raise InputError(f"{path}: the file is empty. It needs a header and rows of values.")
    return _LINE_END.split(text)


def _decode(content: bytes) -> str | None:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            return None
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and ASCII names, so a wrong guess can only garble a title.
        return content.decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero in every other byte.
    start = content[:200]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    return None
