"""Reading and writing the files named on the command line, with refusals in place of tracebacks."""

import json
import sys
from pathlib import Path
from typing import Any

from lotsmith.errors import InputError

LARGEST_FILE = 200 * 2**20


def read_file(path: Path) -> bytes:
    """The content of a file, or of standard input for '-'."""
    try:
        with sys.stdin.buffer if str(path) == "-" else path.open("rb") as stream:
            data = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError.at(str(path), f"Cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise InputError.at(str(path), f"The file is larger than {LARGEST_FILE >> 20} MB")
    return data


def write_file(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        raise InputError.at(str(path), f"Cannot be written: {error.strerror}") from None


def is_json(data: bytes) -> bool:
    return data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def parse_json(data: bytes, path: Path) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        cause = f"{error.msg} at line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError as error:
        cause = f"byte {error.start + 1} is not UTF-8"
    except (RecursionError, ValueError):
        cause = "it is nested too deeply, or a number is too long"
    raise InputError.at(str(path), f"This is not valid JSON: {cause}")
