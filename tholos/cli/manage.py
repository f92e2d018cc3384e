"""`tholos manage`."""

import os
from collections.abc import Sequence

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from tabular import InputError


def set_up_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tholos.settings")
    try:
        django.setup()
    except (ImproperlyConfigured, OSError) as error:
        raise InputError(str(error)) from error


def run(argv: Sequence[str]) -> None:
    set_up_django()
    execute_from_command_line(["tholos manage", *argv])
