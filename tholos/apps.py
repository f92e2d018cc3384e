from django.apps import AppConfig
from django.utils.translation import gettext

from tabular import wording
from tholos import celery


class TholosConfig(AppConfig):
    name = "tholos"

    def ready(self) -> None:
        wording.translate_with(gettext)
        celery.app.set_current()
