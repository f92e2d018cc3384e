import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tholos.settings")

application = get_wsgi_application()
get_resolver().reverse_dict  # noqa: B018  # imports every view now, rather than during the first expert's save
