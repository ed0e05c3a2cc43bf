"""Writes whole files or none, and gives each failure its own cure."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wadecast.errors import InputError

_FULL = "Free some space on that disk, and try again."
_BAD_NAME = "Choose a shorter name, without marks such as ? or * in it."
_OUT_OF_REACH = "Check that its drive or network is connected, and try again."
_NOT_ALLOWED = "You may not write in that folder. Choose another, or ask your IT department."
_CURES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "That disk does not take so large a file. Choose another disk.",
    errno.EROFS: "That disk is read-only. Choose another disk.",
    errno.ENAMETOOLONG: _BAD_NAME,
    errno.EINVAL: _BAD_NAME,
    errno.ENOTDIR: "Part of that path is a file, and no folder. Choose another folder.",
    errno.EEXIST: "A file has that name already. Choose another name.",
    **dict.fromkeys((errno.ENOENT, errno.EIO, errno.ENODEV, errno.ESTALE), _OUT_OF_REACH),
}
# Python gives these errors of Windows an errno that would suggest the wrong cure.
_WINDOWS_CURES = {
    19: _CURES[errno.EROFS],
    206: _BAD_NAME,
    **dict.fromkeys((39, 1295, 1816), _FULL),
    **dict.fromkeys((21, 55, 59, 64, 121, 1117, 1231), _OUT_OF_REACH),
}
_DENIALS = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY)


def explain(error: OSError, denied_cure: str = _NOT_ALLOWED) -> str:
    """Return the end of a sentence about a failure: its cause in brackets, and then its cure.

    The system denies a file that is open just as it denies a folder that is closed to the user.
    Only the caller can tell which it was, so it gives the `denied_cure`.
    """
    cure = _WINDOWS_CURES.get(getattr(error, "winerror", 0)) or _CURES.get(error.errno or 0)
    if cure is None:
        cure = denied_cure if error.errno in _DENIALS else "Try again, or choose another folder."
    return f"({error.strerror or error}). {cure}"


def save(
    path: Path, content: bytes, held_cure: str = "Close it if it is open, or choose another."
) -> None:
    """The content goes to a new file beside the path, which then takes the path's place."""
    draft, denied_cure = path.parent / f"~${os.urandom(6).hex()}.tmp", _NOT_ALLOWED
    try:
        _require_writable(path)
        draft.write_bytes(content)
        denied_cure = held_cure
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written {explain(error, denied_cure)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _require_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise InputError(
            f"{path} cannot be written: its folder does not exist. Make the folder first."
        )
    if path.exists() and not path.is_file():
        raise InputError(f"{path} cannot be written: it is not an ordinary file. Choose another.")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(
            f"{path} cannot be written: it is read-only. Allow changes to it, or choose another."
        )


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made {explain(error)}") from None


@contextmanager
def using_temporary_folder() -> Iterator[None]:
    """Raise InputError for a failure to write there, as a long report does on its way."""
    try:
        yield
    except Exception as error:
        # XlsxWriter wraps the system's error in one of its own.
        cause = next((one for one in (error, *error.args) if isinstance(one, OSError)), None)
        if cause is None:
            raise
        if tempfile.tempdir is None:  # Python tried each usual folder, and kept no cause
            raise InputError(
                "No temporary folder can be written, so the disk may be full. Free some space, "
                "and try again."
            ) from None
        ending = explain(cause, "Ask your IT department to let you write there.")
        raise InputError(
            f"The temporary folder {tempfile.tempdir} cannot be written {ending}"
        ) from None


def save_temporary(workbook: bytes) -> str:
    """Write a workbook to a new file that only this user can read, and return its path."""
    with using_temporary_folder():
        handle, path = tempfile.mkstemp(".xlsx", "wadecast-")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(workbook)
        except OSError:
            Path(path).unlink()
            raise
    return path
