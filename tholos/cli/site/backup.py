"""`tholos backup`."""

from collections.abc import Sequence

from tholos.cli.site.manage import database_file


def run(argv: Sequence[str]) -> None:
    with database_file("backup", argv) as path:
        from tholos.server import backups

        backups.back_up(path)
    print(f"The backup is in {path}. It holds names and answers, but not the secret key.")
