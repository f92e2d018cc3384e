"""Database rows in a ZIP file: manifest.json, and for each table a header line and then a JSON array for each row."""

import base64
import json
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from typing import IO, Any
from uuid import UUID

from django.apps import apps
from django.conf import settings
from django.db import connection, models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.runtime import documents
from riskmodel.models import Draft, RiskModel
from tabular import InputError, Problem
from tabular.versions import Versions

Model = type[models.Model]
Row = dict[str, Any]


def _as_it_is(kind: str, table: str, row: Row) -> Row:
    """Format 2 only adds columns and fields, which take their defaults."""
    return row


# A step gets "bundle" or "backup", a table's name and a row of plain JSON. A backup's columns are left to migrations.
VERSIONS: Versions[Callable[[str, str, Row], Row]] = Versions((_as_it_is,))
FORMAT = VERSIONS.current


@contextmanager
def snapshot() -> Iterator[None]:
    """Read the database as of one moment, without holding up those who write."""
    connection.ensure_connection()
    outermost, mode = not connection.in_atomic_block, getattr(connection, "transaction_mode", None)
    connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]  # SQLite's; the usual one takes the write lock
    try:
        with transaction.atomic():
            if outermost and connection.vendor == "postgresql":
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    finally:
        connection.transaction_mode = mode  # type: ignore[attr-defined]


def _plain(value: Any) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    return str(value) if isinstance(value, UUID) else base64.b64encode(value).decode()


def write(file: IO[bytes], kind: str, tables: Iterable[tuple[Model, Iterable[Row]]], **facts: Any) -> None:
    encode, counts = json.JSONEncoder(default=_plain, separators=(",", ":"), allow_nan=False).encode, {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for model, rows in tables:
            name, columns = model._meta.db_table, [field.attname for field in model._meta.concrete_fields]
            counts[name] = 0
            with archive.open(f"{name}.jsonl", "w", force_zip64=True) as member:
                member.write(f"{encode(columns)}\n".encode())
                for row in rows:
                    member.write(f"{encode([row[column] for column in columns])}\n".encode())
                    counts[name] += 1
        manifest = {
            "format": FORMAT,
            "kind": kind,
            "software": settings.THOLOS_VERSION,
            "written_at": timezone.now().isoformat(),
        }
        archive.writestr("manifest.json", json.dumps(manifest | facts | {"rows": counts}, indent=1))


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def document_columns(table: str) -> dict[str, type]:
    """The dataclass that each of a table's documents is read as."""
    found = {
        each.field: each.kind
        for model in apps.get_models()
        if model._meta.db_table == table
        for each in documents.documents_of(model)
    }
    return found | ({"undo_json": Draft} if table == RiskModel._meta.db_table else {})


def _check_row(row: Row, number: int, columns: Set[str], kinds: dict[str, type]) -> None:
    if unknown := row.keys() - columns:
        raise InputError(_("this release of Tholos does not know the column {name}").format(name=min(unknown)))
    for column, kind in kinds.items():
        try:
            if row.get(column) is not None:
                documents.load(kind, row[column])
        except InputError as error:
            raise InputError(documents.within(f"row {number}, {column}", error)) from error


class Reader:
    def __init__(self, file: IO[bytes], name: str, kind: str, most_bytes: int | None = None) -> None:
        self.name, self.kind = name, kind
        try:
            self.archive = zipfile.ZipFile(file)
            if most_bytes and sum(member.file_size for member in self.archive.infolist()) > most_bytes:
                raise self.error(_("it unpacks to more than {size} MB").format(size=most_bytes // 10**6))
            self.manifest: dict[str, Any] = json.loads(self.archive.read("manifest.json"))
            if self.manifest["kind"] != kind:
                raise KeyError
            self.steps = VERSIONS.steps_from(self.manifest.get("format"), self.error)
            self.counts = dict(self.manifest["rows"])
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            KeyError,
            TypeError,
            ValueError,
            RuntimeError,
            OSError,
            EOFError,
        ) as error:
            raise self.error(_("this is not a Tholos {kind}, or it is damaged").format(kind=kind)) from error

    def error(self, cause: str, place: str = "") -> InputError:
        return InputError(Problem(cause, self.name, place))

    def check_tables(self, known: Sequence[Model]) -> None:
        if unknown := self.counts.keys() - {model._meta.db_table for model in known}:
            raise self.error(_("this release of Tholos does not know the table {name}").format(name=min(unknown)))

    def rows(self, model: Model) -> Iterator[Row]:
        """With Python's values. A column or a table that an earlier release did not have is absent."""
        table, number = model._meta.db_table, 0
        if table not in self.counts:
            return
        known, kinds = {x.attname: x for x in model._meta.concrete_fields}, document_columns(table)
        decode = json.JSONDecoder(parse_constant=_refuse_constant).decode
        try:
            with self.archive.open(f"{table}.jsonl") as member:
                columns = decode(member.readline().decode())
                for number, line in enumerate(member, start=1):
                    row = dict(zip(columns, decode(line.decode()), strict=True))
                    for step in self.steps:
                        row = step(self.kind, table, row)
                    _check_row(row, number, known.keys(), kinds)
                    yield {name: x if x is None else known[name].to_python(x) for name, x in row.items()}
        except Exception as error:
            cause, place = (error, table) if isinstance(error, InputError) else (repr(error), f"{table}, row {number}")
            raise self.error(
                _("it is damaged, or from a later release ({cause})").format(cause=str(cause)[:300]), place
            ) from error
        if number != self.counts[table]:
            raise self.error(
                _("it has {count} rows, but should have {expected}").format(count=number, expected=self.counts[table]),
                table,
            )


def insert(model: Model, records: Sequence[models.Model]) -> None:
    """As they are: Django would stamp some times anew."""
    stamped = [field.attname for field in model._meta.concrete_fields if getattr(field, "auto_now_add", False)]
    times = [{name: getattr(record, name) for name in stamped} for record in records] if stamped else []
    model._base_manager.bulk_create(records)
    for record, kept in zip(records, times, strict=False):
        vars(record).update(kept)
    if stamped:
        model._base_manager.bulk_update(records, stamped, batch_size=200)


def batches(rows: Iterable[Row], size: int = 2_000) -> Iterator[list[Row]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, size)):
        yield batch
