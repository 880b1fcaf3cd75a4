"""The one place where a user's text file becomes a string."""

import codecs
import re
from pathlib import Path

from jazu.errors import BadFile, JazuError

MAX_TEXT_FILE_MB = 500

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ASCII_AND_CYRILLIC_IN_ONE_WORD = re.compile(r"[a-zA-Z]{2}[а-яА-Я]|[а-яА-Я][a-zA-Z]{2}")
_CYRILLIC_WORD = re.compile(r"[а-яА-Я]{2}")
_CAPITALS_AFTER_ONE_SMALL_LETTER = re.compile(r"\b[а-я][А-Я]{2}")


def read_text(path: Path, encoding: str | None = None) -> str:
    """Return the file's text with `\\n` line ends. Without `encoding`, detect it or say why that is unsafe."""
    try:
        if path.stat().st_size > MAX_TEXT_FILE_MB * 2**20:
            raise BadFile(path, f"the file is larger than {MAX_TEXT_FILE_MB} MB")
        data = path.read_bytes()
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    encoding = _marked_encoding(data) or encoding
    text = _decode(path, data, encoding) if encoding else _decode_unmarked(path, data)
    if "\0" in text:
        raise BadFile(path, "this is not a text file; save it as UTF-8 text")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows itself by zero bytes that keep to one side of each pair.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(2, 20 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(path: Path, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise JazuError(f"There is no encoding named {encoding!r}; try utf-8, cp1251 or kz1048.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadFile(path, f"line {line} is not valid {encoding}") from None


def _decode_unmarked(path: Path, data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if b"\0" in data:
        raise BadFile(path, "this is not a text file; save it as UTF-8 text")
    if len(_CYRILLIC_WORD.findall(data.decode("utf-8", "ignore"))) > data.decode("utf-8", "replace").count("\ufffd"):
        return _decode(path, data, "utf-8")  # Damaged UTF-8: this names the line.
    return _decode_cyrillic_code_page(path, data)


def _decode_cyrillic_code_page(path: Path, data: bytes) -> str:
    windows, kazakh = data.decode("cp1251", "replace"), data.decode("kz1048", "replace")
    if "\ufffd" in windows or not _looks_cyrillic(windows):
        raise BadFile(path, "its encoding is unclear; save it as UTF-8, or name the encoding with --encoding")
    for number, (one, other) in enumerate(zip(windows.split("\n"), kazakh.split("\n"), strict=True), start=1):
        if one != other:
            raise BadFile(
                path,
                f"line {number} reads {other.strip()[-60:]!r} in KZ-1048 but {one.strip()[-60:]!r} in Windows-1251; "
                "save it as UTF-8, or give --encoding kz1048 or --encoding cp1251",
            )
    return windows


def _looks_cyrillic(text: str) -> bool:
    """Read as Windows-1251, Western text mixes scripts inside words, and KOI8-R has its cases swapped."""
    if len(_ASCII_AND_CYRILLIC_IN_ONE_WORD.findall(text)) > len(_CYRILLIC_WORD.findall(text)) / 10:
        return False
    return not _CAPITALS_AFTER_ONE_SMALL_LETTER.search(text) or sum(map(str.islower, text)) > len(text) / 2


def printable(name: Path | str) -> str:
    """A name from an old Windows archive is not UTF-8. Its bytes are spelt out, so that two such names stay apart."""
    return str(name).encode(errors="surrogateescape").decode(errors="backslashreplace")
