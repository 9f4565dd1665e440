"""The XML parts of a zipped workbook, streamed under a cap on what they unpack to."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.parsers import expat

from lotsmith.tables.errors import TableError

MOST_UNPACKED = 200 * 2**20
CHUNK = 2**17

Attributes = dict[str, str]


@contextmanager
def damage_refused() -> Iterator[None]:
    try:
        yield
    except TableError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        ArithmeticError,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,
        ValueError,
    ):
        raise TableError("The workbook is damaged or incomplete. Open it and save it again") from None


class Archive:
    def __init__(self, data: bytes) -> None:
        with damage_refused():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {each.filename.replace("\\", "/").lower(): each for each in self._zip.infolist()}
        self._unpacked = 0
        # zipfile never unpacks more than a part declares, so the declared sizes can be trusted.
        self._check(sum(each.file_size for name, each in self._parts.items() if name.endswith(".xml")))

    def has(self, name: str) -> bool:
        return name.lower() in self._parts

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        text: Callable[[str], None] | None = None,
        end: Callable[[str], None] | None = None,
        sift: Callable[[Iterator[bytes]], Iterator[bytes]] = iter,
    ) -> None:
        """Call the handlers for each element of a part. Tags come as written, with their prefix.

        `sift` sees the bytes first, and passes on what it does not deal with itself.
        """
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler, parser.EndElementHandler = start, text, end
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with damage_refused():
            part = self._parts[name.lower()]
            self._unpacked += part.file_size
            self._check(self._unpacked)
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("Workbooks are deflated; other methods unpack without a bound on each step")
            with self._zip.open(part) as stream:
                for chunk in sift(iter(lambda: stream.read(CHUNK), b"")):
                    parser.Parse(chunk, False)
            parser.Parse(b"", True)

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements of a small part that have one of `tags`, in order, without prefixes."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if local(tag) in tags:
                found.append((local(tag), {local(key): value for key, value in attributes.items()}))
                if len(found) > 200_000:
                    raise TableError("The workbook has too many sheets or styles. Copy the table into a new one")

        if self.has(name):
            self.parse(name, start)
        return found

    @staticmethod
    def _check(size: int) -> None:
        if size > MOST_UNPACKED:
            raise TableError(
                f"The workbook unpacks to {size / 2**20:,.0f} MB; the limit is {MOST_UNPACKED >> 20} MB. "
                "Save the table alone in a new workbook, or as CSV"
            )


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("No workbook declares entities")
