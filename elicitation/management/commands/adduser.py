import secrets
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from elicitation.models import User


class Command(BaseCommand):
    help = "Create an account and print its generated password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        password = secrets.token_urlsafe(12)
        user = User(email=email.strip(), name=name)
        user.set_password(password)
        try:
            user.full_clean()
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=2) from error
        user.save()
        self.stdout.write(f"Email:     {user.email}\nPassword:  {password}")
