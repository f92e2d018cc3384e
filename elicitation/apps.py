from django.apps import AppConfig

from elicitation.questions import kinds


class ElicitationConfig(AppConfig):
    name = "elicitation"

    def ready(self) -> None:
        kinds.by_name()  # so that an incomplete kind of question stops the start, and not an expert's save
