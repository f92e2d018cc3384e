"""Delphi expert elicitation and fuzzy fault trees for risk engineers.

Read answers and a model from files or DataFrames, `aggregate` the answers, `assess` the model, and `write_workbook`.
None of that needs a server or a database. Every result has `to_frame()` and `plot()`, and finds its parts by id.

The submodules hold the site's settings, its URLs, the Celery app and the command line.
"""

__version__ = "0.2.0"

# Each of these is released, and so must keep working. None may be the name of a submodule.
__all__ = [  # noqa: F405
    "SCALES",
    "Choices",
    "InputError",
    "InputWarning",
    "Inputs",
    "aggregate",
    "assess",
    "compare",
    "consensus",
    "fit_cooke",
    "read_estimates",
    "read_excalibur",
    "read_history",
    "read_model",
    "read_preferences",
    "read_profile_scores",
    "read_ratings",
    "read_scale",
    "read_score_table",
    "read_standings",
    "read_weights",
    "solve",
    "write_workbook",
]

# Type checkers take this name for true, and `typing` need not be imported for it.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from tholos.library import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Every command imports this package, so the mathematics is loaded only when one of its names is used."""
        if name not in __all__:
            raise AttributeError(f"module 'tholos' has no attribute {name!r}", name=name)
        from tholos import library

        return getattr(library, name)

    def __dir__() -> list[str]:
        return [*__all__, *(name for name in globals() if name.startswith("__"))]
