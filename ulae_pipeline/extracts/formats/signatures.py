"""Tell a file's format from its content, and open what is compressed."""

import gzip
import io
import re
import zipfile
import zlib
from enum import Enum, auto
from pathlib import PurePosixPath

from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.report import Unreadable
from ulae_pipeline.model.text_encoding import marked_encoding, unmarked_utf16

EXPORT_AGAIN = "Export or copy it again, or move it out of the study."
_WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
TABLE_SUFFIXES = _WORKBOOK_SUFFIXES | {".csv", ".tsv", ".tab", ".parquet", ".pq"}
# These may quote a table as an example, which must not be taken for data.
_PROSE_SUFFIXES = {".md", ".rst", ".rtf", ".log", ".py", ".r", ".rmd", ".sql", ".ipynb", ".sh"}
_PROSE_SUFFIXES |= {
    ".bat",
    ".ps1",
    ".toml",
    ".yaml",
    ".yml",
    ".ini",
    ".html",
    ".htm",
    ".mht",
    ".mhtml",
    ".svg",
    ".eml",
}
OTHER_DATA_SUFFIXES = {".zip", ".7z", ".tar", ".bz2", ".xz", ".zst"}
OTHER_DATA_SUFFIXES |= {".mdb", ".accdb", ".sas7bdat", ".rds", ".rdata", ".feather", ".db", ".dat"}
_CHUNK = 2**24
_HEAD_BYTES = 2**16


class Format(Enum):
    TEXT = auto()
    PARQUET = auto()
    WORKBOOK = auto()
    PDF = auto()
    OTHER = auto()


class Markup(Enum):
    """Text that Excel opens as a workbook, and that reporting systems therefore name .xls."""

    SPREADSHEET_ML = auto()
    HTML = auto()
    MHTML = auto()


def markup_of(data: bytes) -> Markup | None:
    encoding = marked_encoding(data) or unmarked_utf16(data) or "utf-8"
    head = data[:_HEAD_BYTES].decode(encoding, errors="ignore").lstrip("\ufeff \t\r\n").lower()
    if re.match(r"([\w-]+:.*\n([ \t].*\n)*){0,20}mime-version:", head):
        return Markup.MHTML
    first_tag = re.search(r"<(?:\w+:)?(\w+)", head)
    if head.startswith("<") and first_tag and first_tag[1] == "workbook":
        return Markup.SPREADSHEET_ML if "office:spreadsheet" in head else None
    # A fragment may begin with its title, outside any tag.
    is_page = re.match(r"<[!?a-z]", head) and re.search(r"<(html|head|body|style|table)\b", head)
    return (
        Markup.HTML if is_page or re.match(r"[^<]{0,500}<(br|table)\b.*<tr", head, re.S) else None
    )


def suffix_of(file: str) -> str:
    return PurePosixPath(file.casefold().removesuffix(".gz")).suffix


def expanded(data: bytes) -> bytes:
    """The content of a gzip file; any other file as it is."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        # Measured first, so that an oversized archive is refused without being held in memory.
        if len(data) * 1032 > limits.EXPANDED_ARCHIVE_BYTES:  # deflate's greatest ratio
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
                size = 0
                while chunk := stream.read(_CHUNK):
                    size += len(chunk)
                    limits.require_bytes(size, limits.EXPANDED_ARCHIVE_BYTES, "Its expanded size")
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error):
        raise Unreadable("The gzip archive is damaged or cut short.", EXPORT_AGAIN) from None


def format_of(data: bytes, file: str) -> Format:
    suffix = suffix_of(file)
    found = _by_content(data, suffix)
    if found is Format.TEXT:
        is_readme = PurePosixPath(file).name.casefold().startswith(("readme", "license"))
        if suffix in _PROSE_SUFFIXES or (is_readme and suffix not in TABLE_SUFFIXES):
            return Format.OTHER
        markup = markup_of(data)
        # A web page is taken for a workbook only if it is named as one.
        if markup is Markup.SPREADSHEET_ML or (markup and suffix in _WORKBOOK_SUFFIXES):
            return Format.WORKBOOK
        if data[:_HEAD_BYTES].lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in (b"<", b"{"):
            found = Format.OTHER
    if suffix in TABLE_SUFFIXES | {".pdf"}:
        if not data[:4096].strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n") and len(data) <= 4096:
            raise Unreadable("The file is empty.", EXPORT_AGAIN)
        if found is Format.OTHER or (found is Format.TEXT and suffix == ".pdf"):
            raise Unreadable(
                f"The content is not what the name {suffix} says, nor any format that is read.",
                "Save it as CSV, xlsx or Parquet, or move it out of the study.",
            )
    return found


def _by_content(data: bytes, suffix: str) -> Format:
    if data.startswith(b"PAR1"):
        return Format.PARQUET
    if b"%PDF-" in data[:1024]:
        return Format.PDF
    if data.startswith(b"PK\x03\x04"):
        return Format.WORKBOOK if _is_zipped_workbook(data) else Format.OTHER
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        # Word and Outlook use the same container.
        is_workbook = suffix in _WORKBOOK_SUFFIXES or "Workbook\0".encode("utf-16-le") in data
        return Format.WORKBOOK if is_workbook else Format.OTHER
    head = data[:4096]
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return Format.TEXT
    controls = sum(byte < 32 and byte not in b"\0\t\n\f\r\x1a\x1b" for byte in head)
    is_binary = controls > len(head) / 100 or head.count(0) > len(head) * 0.8
    return Format.OTHER if is_binary else Format.TEXT


def _is_zipped_workbook(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            is_excel = any(name.startswith("xl/") for name in archive.namelist())
            is_ods = b"opendocument.spreadsheet" in data[:200]
            if is_excel or is_ods:
                size = sum(member.file_size for member in archive.infolist())
                limits.require_bytes(size, limits.EXPANDED_WORKBOOK_BYTES, "Its expanded size")
            return is_excel or is_ods
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Unreadable("The workbook or archive is damaged or cut short.", EXPORT_AGAIN) from None
