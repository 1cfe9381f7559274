"""A file's bytes and its text, whatever it was packed or encoded with."""

import contextlib
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.text import first_few

_BLOCK_BYTES = 1 << 20
# A table has too few letters to tell code pages apart. Their digits and separators are alike, so
# the wrong one can only misspell a name. Latin-1 has the five bytes that Windows-1252 lacks.
_ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1")


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The file's content, unpacked if it is gzip."""
    if re.search("[\x00\ud800-\udc7f]", str(path)):
        raise InputError(f"{str(path)!r} cannot be the name of a file")
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file in it")
        if (stored_bytes := path.stat().st_size) > max_bytes:
            raise too_large(path, max_bytes)
        with path.open("rb") as file:
            source = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            blocks, size = [], 0
            while block := source.read(max(_BLOCK_BYTES, stored_bytes)):
                blocks.append(block)
                size += len(block)
                if size > max_bytes:
                    raise too_large(path, max_bytes)
            return b"".join(blocks)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: the gzip file is damaged or cut short; fetch it again") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None


def is_workbook(data: bytes) -> bool:
    """An xls file has a mark of its own. The others are zip files, known by a member's name."""
    members = (b"xl/workbook.", b"application/vnd.oasis.opendocument", b"META-INF/manifest.xml")
    is_zip = data.startswith(b"PK\x03\x04")
    return data.startswith(b"\xd0\xcf\x11\xe0") or (is_zip and any(m in data for m in members))


@contextlib.contextmanager
def opened_zip(path: Path, data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except InputError:
        raise
    # The last two are for a password or an unknown method, and for an offset out of range.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{path}: damaged, or protected by a password ({error})") from None


def unzipped(path: Path, data: bytes, wanted: str, max_bytes: int) -> bytes:
    """The file that is wanted, or the only one."""
    with opened_zip(path, data) as archive:
        files = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        chosen = [m for m in files if not wanted or Path(m.filename).name == wanted]
        if len(chosen) != 1:
            names = [Path(member.filename).name for member in files] or ["nothing"]
            remedy = f"name one file in it, as {path.name}#{names[0]}"
            raise InputError(f"{path}: it holds {first_few(names, 12)}; {remedy}")
        if chosen[0].file_size > max_bytes:
            raise too_large(path, max_bytes)
        return archive.read(chosen[0])


def too_large(path: Path, max_bytes: int) -> InputError:
    return InputError(f"{path}: larger than the limit of {max_bytes / 1e6:,.0f} MB for such a file")


def decode(path: Path, data: bytes, notes: list[str]) -> str:
    """The text, with every line end as a newline."""
    encoding: str | None = "utf-8"
    if b"\x00" in data or not _is_utf_8(data):
        import chardet  # which would add 30 ms to every command

        found = chardet.detect(
            data, max_bytes=len(data), include_encodings=_ENCODINGS, prefer_superset=True
        )
        encoding = found["encoding"]
    try:
        text = data.decode(encoding or "utf-8").rstrip("\x00\x1a")  # as older programs end a file
    except UnicodeDecodeError:
        text = "\x00"
    if "\x00" in text:
        raise InputError(f"{path}: not text in a usual encoding; save it as UTF-8, or as xlsx")
    if encoding and not encoding.lower().startswith("utf"):
        notes.append(f"{path}: read as {encoding}; if a name looks wrong, save it as UTF-8")
    text = text.lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _is_utf_8(data: bytes) -> bool:
    return data.isascii() or len(data.decode(errors="ignore").encode()) == len(data)
