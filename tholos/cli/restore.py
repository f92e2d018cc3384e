"""`tholos restore`."""

from collections.abc import Sequence

from tholos.cli.manage import database_file


def run(argv: Sequence[str]) -> None:
    with database_file("restore", argv) as path:
        from tholos import backups

        backups.restore(path)
    print(f"{path} is restored.")
