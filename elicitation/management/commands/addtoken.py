from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from elicitation.models import User
from elicitation.studies import tokens


class Command(BaseCommand):
    help = "Make an API token for an account, and print it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="Command line")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        try:
            self.stdout.write(tokens.issue(User.objects.get_by_natural_key(email), name[:100]))
        except User.DoesNotExist as error:
            raise CommandError(f"No account has the address {email}.", returncode=2) from error
