from importlib import import_module

from django.apps import AppConfig


class RiskModelConfig(AppConfig):
    name = "riskmodel"

    def ready(self) -> None:
        import_module("riskmodel.assessing.ask_next")  # which listens for finished assessments
        import_module("riskmodel.editor.drafts")  # which listens for questions that change their basis
        import_module("riskmodel.assessing.impacts")  # which listens for finished analyses
        import_module("riskmodel.assessing.assessments")  # which listens for finished aggregations
