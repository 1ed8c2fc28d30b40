"""Reading users' text files, and writing ours whole or not at all."""

import codecs
import os
import re
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from grooveforge.errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 2**16  # bytes that are enough to tell what a file is
_STARTS_AS_TOML = re.compile(r"""(?:\s*#.*\n)*\s*(?:\[|[\w."' -]+=)""")
_JOB_TABLE = re.compile(r"""(?im)^[^\S\n]*\[?[ "']*(?:groove|drive|tool|cutting|machine)[ "']*[\].=]""")
# The marks of a program or setup sheet, a DXF, and a list of bought parts.
OUR_MARK = re.compile(r"(?i:written by grooveforge)|\n *2\nGROOVEFORGE\n|\Aname,quantity,diameter,length,units\b")


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with open(path, "rb") as stream:
            data = stream.read(most + 1)
    except (OSError, ValueError) as error:
        raise FileError(str(path), f"cannot be read: {_reason(error)}. Check the path.") from None
    if len(data) > most:
        raise FileError(str(path), f"is over the limit of {most // 2**20} MB. Check that it is the right file.")
    return data


def decode(data: bytes) -> tuple[str, str | None]:
    """The text with plain line ends, and the Windows code page if one had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if encoding == "utf-8-sig" and max(even, odd) > 8 * min(even, odd) + 2:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    guess = None
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Cyrillic words are runs of high bytes; Western accents stand alone.
        guess = "cp1251" if re.search(rb"[\xc0-\xff]{3}", data) else "cp1252"
        text = data.decode(guess, "replace")
    return plain_lines(text), guess


def plain_lines(text: str) -> str:
    return re.sub("\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def file_head(path: Path) -> str:
    """The start of a regular file, or nothing."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with open(path, "rb") as stream:
                return decode(stream.read(_HEAD))[0]
    return ""


def is_job(path: Path) -> bool:
    """By its name or its text, since a job with a mistake in it is somebody's work too."""
    text = file_head(path)
    if path.suffix.lower() == ".toml" and not OUR_MARK.search(text):
        return bool(text.strip())
    return bool(_STARTS_AS_TOML.match(text) and _JOB_TABLE.search(text))


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file beside its target first, and rename them only once all are complete."""
    for path in filter(is_job, contents):
        raise FileError(str(path), "is a job file, and is left as it is. Choose another name.")
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            data = content.encode() if isinstance(content, str) else content
            mode = path.stat().st_mode if path.exists() else None
            if mode is not None and not stat.S_ISREG(mode):
                path.write_bytes(data)  # a device or pipe cannot be replaced; a folder fails here
                continue
            if mode is not None and not os.access(path, os.W_OK):
                raise PermissionError(0, "it is read-only")
            target = Path(os.path.realpath(path))
            scratch = target.with_name(f".{os.urandom(6).hex()}.part")
            with open(scratch, "xb") as stream:
                staged[scratch] = target
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if mode is not None:
                scratch.chmod(stat.S_IMODE(mode))
        for scratch, path in staged.items():
            scratch.replace(path)
    except (OSError, ValueError) as error:
        raise _unwritable(path, error) from None
    finally:
        for scratch in staged:
            with suppress(OSError):
                scratch.unlink()


def write_new(path: Path, text: str) -> None:
    """Write a job file, which a user may have edited since the last time."""
    if os.path.isfile(path) and os.path.getsize(path):
        raise FileError(str(path), "already exists, and is left as it is. Choose another name, or remove it.")
    write_files({path: text})


def write_folder(folder: Path, contents: Mapping[str, str | bytes]) -> list[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise _unwritable(folder, error) from None
    files = {folder / name: content for name, content in contents.items()}
    write_files(files)
    return list(files)


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _unwritable(path: Path, error: Exception) -> FileError:
    return FileError(str(path), f"cannot be written: {_reason(error)}. Choose a place that exists and has room.")
