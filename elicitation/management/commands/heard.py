from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from elicitation.runtime import workers


class Command(BaseCommand):
    help = "Fail unless a worker has lately been heard from on this queue. For health checks."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("queue", choices=workers.QUEUES)

    def handle(self, *args: Any, queue: str, **options: Any) -> None:
        if queue in workers.silent():
            raise CommandError(f"Nothing has been heard on the queue {queue}.")
