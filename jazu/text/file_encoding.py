"""The one place where a user's text file becomes a string.

Unicode is recognised. Of the code pages, only Windows-1251 is taken unasked, so it must be told from those like it.
"""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from jazu.errors import BadFile, JazuError
from jazu.messages import Message

MAX_TEXT_FILE_MB = 500
MAX_LINE_CHARACTERS = 1_000_000  # of a file that is read line by line
_CHUNK_BYTES = 2**20

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

VOWEL_SHARE = 0.42  # of the letters of Russian text
_ASCII_AND_CYRILLIC_IN_ONE_WORD = re.compile(r"[a-zA-Z]{2}[а-яА-Я]|[а-яА-Я][a-zA-Z]{2}")
_CYRILLIC_WORD = re.compile(r"[а-яА-Я]{2}")
_CAPITALS_AFTER_ONE_SMALL_LETTER = re.compile(r"\b[а-я][А-Я]{2}")
# What Russian text seldom has: a foreign sign, a capital after a small letter, or a quote that never closes.
_ODDITY = re.compile(r"[^\s!-~А-яЁё«»№–—…•„“”‘’]|(?<=[а-яё])[А-ЯЁ]|[„“‘][а-яё][^\n“”’]*$|(?<!\w)[–—…•’”][а-яё]", re.M)
_UNSPELLABLE = re.compile(r"[бвгджзклмнпрстфхцчшщ]й|\b[ыьъ]|[аеиоуыэюя][ыьъ]")
_KAZAKH_AS_RUSSIAN = str.maketrans("әғқңөұүһіӘҒҚҢӨҰҮҺІ", "агкноуухиАГКНОУУХИ")
_UNLIKE_IN_KAZAKH = bytes(
    byte for byte in range(256) if len({bytes([byte]).decode(page, "replace") for page in ("cp1251", "kz1048")}) > 1
)

Opener = Callable[[Path], BinaryIO]  # lets a caller reach files inside an archive


def open_on_disk(path: Path) -> BinaryIO:
    if path.is_file() or path.is_dir() or not path.exists():
        return path.open("rb")
    with path.open("rb") as pipe:  # It can be read only once, and cannot be measured.
        return io.BytesIO(pipe.read(MAX_TEXT_FILE_MB * 2**20 + 1))


@dataclass(frozen=True)
class TextFile:
    """A file that is known to decode to its end, so reading it cannot fail halfway."""

    path: Path
    encoding: str
    opener: Opener

    @classmethod
    def checked(cls, path: Path, encoding: str | None = None, opener: Opener = open_on_disk) -> "TextFile":
        """Without `encoding`, detect it or say why that is unsafe."""
        with naming_os_errors(path), opener(path) as file:
            if file.seek(0, io.SEEK_END) > MAX_TEXT_FILE_MB * 2**20:
                raise BadFile(path, Message("bad_text.too_large", most=MAX_TEXT_FILE_MB))
            file.seek(0)
            encoding = _marked_encoding(file.read(4096)) or encoding or _unmarked_encoding(path, file)
            if line := _first_bad_line(path, file, encoding):
                raise BadFile(path, Message("bad_text.wrong_encoding", number=line, encoding=encoding))
            if isinstance(file, io.BytesIO):
                content = file.getvalue()
                return cls(path, encoding, lambda _: io.BytesIO(content))
        return cls(path, encoding, opener)

    def text(self) -> str:
        with self._opened() as file:
            return file.read().lstrip("\ufeff").removesuffix("\x1a")

    def lines(self) -> Iterator[str]:
        """Without their ends. Only one is in memory at a time."""
        with self._opened() as file:
            for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_CHARACTERS + 1), ""), start=1):
                if len(line) > MAX_LINE_CHARACTERS:
                    raise BadFile(
                        self.path, Message("bad_text.long_line", number=number, most=f"{MAX_LINE_CHARACTERS:,}")
                    )
                yield line.lstrip("\ufeff").rstrip("\n\x1a")  # joined files keep their marks

    @contextmanager
    def _opened(self) -> Iterator[io.TextIOWrapper]:
        with naming_os_errors(self.path), io.TextIOWrapper(self.opener(self.path), self.encoding, "replace") as file:
            yield file


def read_text(path: Path, encoding: str | None = None, opener: Opener = open_on_disk) -> str:
    """Return the file's text with `\\n` line ends. Without `encoding`, detect it or say why that is unsafe."""
    return TextFile.checked(path, encoding, opener).text()


def printable(name: Path | str) -> str:
    """A name from an old Windows archive is not UTF-8. Its bytes are spelt out, so that two such names stay apart."""
    return str(name).encode(errors="surrogateescape").decode(errors="backslashreplace")


@contextmanager
def naming_os_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows itself by zero bytes that keep to one side of each pair.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(2, 20 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(_CHUNK_BYTES), b"")


def _first_bad_line(path: Path, file: BinaryIO, encoding: str) -> int | None:
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise JazuError(Message("bad_text.no_such_encoding", name=repr(encoding))) from None
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in _chunks(file):
            if "\0" in (text := decoder.decode(chunk)):
                raise BadFile(path, Message("bad_text.not_text"))
            line += text.count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    except UnicodeError:
        return line
    return None


def _unmarked_encoding(path: Path, file: BinaryIO) -> str:
    if not _first_bad_line(path, file, "utf-8"):
        return "utf-8"
    sample = next(chunk for chunk in _chunks(file) if not chunk.isascii())
    if b"\0" in sample:
        raise BadFile(path, Message("bad_text.not_text"))
    words = len(_CYRILLIC_WORD.findall(sample.decode("utf-8", "ignore")))
    if words > sample.decode("utf-8", "replace").count("\ufffd"):
        return "utf-8"  # It is damaged, and the caller names the line.
    file.seek(0)
    return _cyrillic_code_page(path, sample, iter(lambda: file.readline(_CHUNK_BYTES), b""))


def _cyrillic_code_page(path: Path, sample: bytes, lines: Iterable[bytes]) -> str:
    """Windows-1251, unless another code page could be passing for it. `sample` is a part that is not ASCII."""
    windows = sample.decode("cp1251", "replace")
    kazakh = sample.decode("kz1048", "replace").translate(_KAZAKH_AS_RUSSIAN)
    # Mac Cyrillic shares all small letters but я with Windows-1251, and has its capitals among the other's signs.
    for encoding, title in (("mac-cyrillic", "Mac Cyrillic"), ("cp866", "DOS Cyrillic")):
        other = sample.decode(encoding, "replace")
        if _looks_cyrillic(other) and _oddities(other) < min(_oddities(windows), _oddities(kazakh)):
            raise _ambiguity_error(path, Message("in_file.some_line"), _telling_line(sample, encoding), encoding, title)
    if "\ufffd" in windows or not _looks_cyrillic(windows):
        raise BadFile(path, Message("bad_text.unclear_encoding"))
    if _may_be_koi8(windows, sample.decode("koi8-r")):
        raise _ambiguity_error(path, Message("in_file.some_line"), _telling_line(sample, "koi8-r"), "koi8-r", "KOI8-R")
    for number, line in enumerate(lines, start=1):
        if len(line.translate(None, _UNLIKE_IN_KAZAKH)) < len(line):
            raise _ambiguity_error(path, Message("in_file.line", number=number), line, "kz1048", "KZ-1048")
    return "cp1251"


def _oddities(text: str) -> int:
    return len(_ODDITY.findall(text))


def _looks_cyrillic(text: str) -> bool:
    """Read as Windows-1251, Western text mixes scripts inside words, and KOI8-R has its cases swapped."""
    if len(_ASCII_AND_CYRILLIC_IN_ONE_WORD.findall(text)) > len(_CYRILLIC_WORD.findall(text)) / 10:
        return False
    return not _CAPITALS_AFTER_ONE_SMALL_LETTER.search(text) or sum(map(str.islower, text)) > len(text) / 2


def _may_be_koi8(windows: str, koi8: str) -> bool:
    """Its small letters read as the wrong capitals, among which vowels are scarce."""

    def vowels_amiss(text: str) -> float:
        letters = re.findall("[а-я]", text.lower())
        return abs(sum(letter in "аеиоуыэюя" for letter in letters) / max(1, len(letters)) - VOWEL_SHARE)

    capitals, small = (len(re.findall(letters, windows)) for letters in ("[А-Я]", "[а-я]"))
    is_misspelt = bool(_UNSPELLABLE.search(windows.lower())) and not _UNSPELLABLE.search(koi8.lower())
    return capitals > small and (is_misspelt or vowels_amiss(koi8) < vowels_amiss(windows))


def _telling_line(sample: bytes, encoding: str) -> bytes:
    lines = sample.splitlines()
    return next(line for line in lines if line.decode(encoding, "replace") != line.decode("cp1251", "replace"))


def _ambiguity_error(path: Path, place: Message, line: bytes, encoding: str, title: str) -> BadFile:
    other, windows = (repr(line.decode(name, "replace").strip()[-60:]) for name in (encoding, "cp1251"))
    cause = Message("bad_text.two_encodings", line=place, other=other, title=title, windows=windows, encoding=encoding)
    return BadFile(path, cause)
