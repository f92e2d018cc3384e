"""The Celery app: `celery --app tholos.celery worker` and `celery --app tholos.celery beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tholos.settings")

app = Celery("tholos")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()
