"""`tholos recompute`."""

import argparse
import os
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import asdict

from django.core.management import call_command

from tabular import Source
from tholos.cli import COMMANDS
from tholos.cli.site.manage import set_up_django
from tholos.cli.terminal import output


def run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="tholos recompute", description=COMMANDS["recompute"], epilog="The exit status is 1 if anything differs."
    )
    parser.add_argument("bundle", metavar="BUNDLE.tholos")
    parser.add_argument("--format", choices=["table", "json"], default="table")
    options = parser.parse_args(argv)
    source = Source.of(options.bundle)
    with tempfile.TemporaryDirectory() as folder:
        # A database of its own, so that no installation is touched.
        os.environ |= {"THOLOS_DATA_DIR": folder, "DATABASE_URL": "", "REDIS_URL": "", "THOLOS_PRODUCTION": "0"}
        set_up_django()
        from elicitation.models import User
        from reports.bundles import checking, importing

        importing.opened(source)
        call_command("migrate", verbosity=0)
        checks = list(checking.checks(importing.import_bundle(source, User.objects.create(email="auditor@localhost"))))
    differing = sum(check.matches is False for check in checks)
    if options.format == "json":
        output.as_json({"format": 1, "matches": not differing, "checks": list(map(asdict, checks))})
    else:
        words = {True: "matches", False: "DIFFERS", None: "not checked"}
        for check in checks:
            word = "corrected" if check.corrected else words[check.matches]
            print(f"{word:12} {check.record}{f' ({check.note})' if check.note else ''}")
        print(
            f"\n{sum(bool(x.matches) for x in checks)} of {len(checks)} results match to a relative "
            f"{checking.TOLERANCE:g}; {differing} differ."
        )
        if corrected := sum(check.corrected for check in checks):
            print(f"This release corrects {corrected} of those that match. Assess their models again.")
    if differing:
        sys.exit(1)
