"""SQL that is written once, for saving an answer. There, building a query took the ORM longer than all the rest."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db import connections, models


def rows(sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
    """FOR UPDATE is dropped on SQLite, where a transaction already holds the one lock."""
    connection = connections["default"]
    with connection.cursor() as cursor:
        cursor.execute(
            sql if connection.features.has_select_for_update else sql.removesuffix(" FOR UPDATE"), parameters
        )
        return list(cursor.fetchall())


def upsert(records: Sequence[models.Model], unique: tuple[str, ...] = ()) -> None:
    """Insert these, or overwrite the rows that have the same `unique` columns. They do not learn their ids."""
    if not records:
        return
    connection, (sql, fields) = connections["default"], _insertion(type(records[0]), unique)
    values = [
        [field.get_db_prep_save(getattr(record, field.attname), connection) for field in fields] for record in records
    ]
    with connection.cursor() as cursor:
        if len(values) == 1:  # psycopg's executemany costs a further round trip
            cursor.execute(sql, values[0])
        else:
            cursor.executemany(sql, values)


@cache
def _insertion(model: type[models.Model], unique: tuple[str, ...]) -> tuple[str, list[Any]]:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns = [f'"{field.column}"' for field in fields]
    sql = f"INSERT INTO {model._meta.db_table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(fields))})"
    changes = ", ".join(f"{column} = excluded.{column}" for column in columns)
    return (f"{sql} ON CONFLICT ({', '.join(unique)}) DO UPDATE SET {changes}" if unique else sql), fields
