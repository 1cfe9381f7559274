"""A file's bytes and its text, whatever it was packed or encoded with."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.text import first_few

_BLOCK_BYTES = 1 << 20
# zipfile raises RuntimeError for a password, and for a method of packing that it lacks.
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeDecodeError)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The file's content, unpacked if it is gzip."""
    if re.search("[\x00\ud800-\udc7f]", str(path)):
        raise InputError(f"{str(path)!r} cannot be the name of a file")
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file in it")
        if path.stat().st_size > max_bytes:
            raise too_large(path, max_bytes)
        with path.open("rb") as file:
            source = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            blocks, size = [], 0
            while block := source.read(_BLOCK_BYTES):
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


def unzipped(path: Path, data: bytes, wanted: str, max_bytes: int) -> bytes:
    """The file that is wanted, or the only one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [
                m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename
            ]
            chosen = [m for m in files if not wanted or Path(m.filename).name == wanted]
            if len(chosen) != 1:
                names = [Path(member.filename).name for member in files] or ["nothing"]
                remedy = f"name one file in it, as {path.name}#{names[0]}"
                raise InputError(f"{path}: it holds {first_few(names, 12)}; {remedy}")
            if chosen[0].file_size > max_bytes:
                raise too_large(path, max_bytes)
            return archive.read(chosen[0])
    except ZIP_FAULTS as error:
        raise InputError(f"{path}: a damaged or protected zip file ({error})") from None


def too_large(path: Path, max_bytes: int) -> InputError:
    return InputError(f"{path}: larger than the limit of {max_bytes / 1e6:,.0f} MB for such a file")


def decode(path: Path, data: bytes, notes: list[str]) -> str:
    """The text, with every line end as a newline."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{path}: damaged {encoding.upper()}; save it as UTF-8") from None
        text = _decode_code_page(data)
        notes.append(
            f"{path}: not UTF-8, so read as Windows-1252; if a name looks wrong, save it as UTF-8"
        )
    text = text.rstrip("\x00\x1a")  # the padding and end mark of older programs
    if "\x00" in text:
        raise InputError(f"{path}: not a text file; save it as CSV or xlsx")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # one begins as UTF-16's does
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _decode_code_page(data: bytes) -> str:
    """Digits and separators are alike in all code pages, so a wrong one can only misspell."""
    text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="surrogateescape")
    # The five bytes that Windows-1252 leaves out must still tell two names apart.
    return re.sub("[\udc80-\udcff]", lambda match: chr(ord(match[0]) - 0xDC00), text)
