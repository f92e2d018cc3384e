"""Gunicorn's settings. Its access log stays off, since an address can hold an expert's link."""

from django.conf import settings

worker_class = "gthread"
threads = 4
timeout = 120
preload_app = True
control_socket_disable = True
logconfig_dict = settings.LOGGING | {
    "loggers": settings.LOGGING["loggers"]
    | {"gunicorn.error": {"level": "WARNING"}, "gunicorn.access": {"level": "ERROR"}}
}
