"""`tholos restore`."""

from collections.abc import Sequence

from tholos.cli.site.manage import database_file


def run(argv: Sequence[str]) -> None:
    with database_file("restore", argv) as path:
        from tholos.server import backups

        backups.restore(path)
    print(f"{path} is restored.")
