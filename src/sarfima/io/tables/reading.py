"""From a file's bytes to a table: which container holds it."""

import io
import re
import zipfile
from collections.abc import Sequence

from sarfima.errors import DataWarning, FileFormatError
from sarfima.io.tables.kinds import parquet
from sarfima.io.tables.kinds.frequencies import frequency_named, frequency_of, one_frequency
from sarfima.io.tables.layouts import arranged
from sarfima.io.tables.options import ReadOptions, listed, option, warn
from sarfima.io.tables.sources import decode
from sarfima.io.tables.table import Table
from sarfima.io.tables.workbooks import OLD_EXCEL, ZIP, read_workbook
from sarfima.series.limits import MAX_FILE_BYTES

_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml", "META-INF/manifest.xml"}
_BESIDE_DATA = re.compile(
    r"__MACOSX|/$|(?:^|/)(?:\.|readme|licen[cs]e)|meta[-_ ]?(?:dat|info)|(?<![a-z])meta(?![a-z])"
    r"|\.(?:html?|pdf|xml|json|md|docx?|rtf|png|jpe?g)$",
    re.IGNORECASE,
)


def read_table(
    data: bytes, options: ReadOptions, columns: Sequence[str] = (), *, many: bool = False
) -> Table:
    """`columns` are those that will be asked for: naming one keeps a wide table as it is.

    With `many`, faulty series are left for the caller to report.
    """
    data = _unzipped(data) if data.startswith(ZIP) else data
    if data.startswith((ZIP, OLD_EXCEL)):
        options.warn_unused(["delimiter", "encoding"], "the file is a workbook")
        table = arranged(read_workbook(data, options), options, columns)
    else:
        options.warn_unused(["sheet"], "the file is not a workbook")
        if data.startswith(parquet.MAGIC) and b"\x00" in data:
            table = parquet.read_parquet(data, options)
        else:
            table = arranged(decode(data, options.encoding), options, columns)
    if not many and (reasons := [*table.failures.values(), *table.faults.values()]):
        raise FileFormatError(reasons[0])
    table = one_frequency(table)
    wanted = table.options.table
    if str(wanted) not in ("None", "1") and frequency_named(wanted) != frequency_of(
        table.cells(0)[0]
    ):
        raise FileFormatError(
            f"there is no table {wanted!r}: the file holds only one; leave out {option('table')}"
        )
    return table


def _unzipped(data: bytes, outermost: bool = True) -> bytes:
    """The one table in an archive, or the archive itself if it is a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise FileFormatError(
                    f"it unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB"
                )
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return data
            chosen = _table_in(archive)
            if chosen.flag_bits & 1:
                raise FileFormatError("the archive is locked; unpack it with its password")
            member = archive.read(chosen)
    except (FileFormatError, MemoryError, DataWarning):
        raise
    except Exception as error:  # zipfile and its unpackers raise errors of every kind
        raise FileFormatError(f"the workbook or archive is damaged ({error})") from None
    if member.startswith(ZIP) and not outermost:
        raise FileFormatError("this is an archive within an archive; unpack it")
    return _unzipped(member, outermost=False) if member.startswith(ZIP) else member


def _table_in(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """Descriptions are known by their names, by having no numbers, or by being far smaller."""
    members = sorted(archive.infolist(), key=lambda member: -member.file_size)
    tables = [
        member
        for member in members
        if not _BESIDE_DATA.search(member.filename)
        and (member.flag_bits & 1 or re.search(rb"\d", archive.read(member)))
    ] or members
    names = [member.filename for member in tables]
    if not tables or tables[0].file_size < 10 * sum(other.file_size for other in tables[1:]):
        raise FileFormatError(
            f"this archive is neither a workbook nor one zipped table; unpack it, and "
            f"choose among {listed(names)}"
        )
    if len(tables) > 1:
        warn(
            f"the archive's largest file, {names[0]!r}, is read; for {listed(names[1:])}, unpack it"
        )
    return tables[0]
