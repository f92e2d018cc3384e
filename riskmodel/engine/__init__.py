"""Fault trees, solved exactly by decision diagram."""

from riskmodel.engine.assessment import AssessmentResult, assess
from riskmodel.engine.criteria import Verdict, dnv_rank, judge
from riskmodel.engine.dependence import Dependence
from riskmodel.engine.impact import ImpactResult, impact
from riskmodel.engine.solution import GateResult, Solution, solve
from riskmodel.engine.tree import BasicEvent, FaultTree, Gate, TreeError

__all__ = [
    "AssessmentResult",
    "BasicEvent",
    "Dependence",
    "FaultTree",
    "Gate",
    "GateResult",
    "ImpactResult",
    "Solution",
    "TreeError",
    "Verdict",
    "assess",
    "dnv_rank",
    "impact",
    "judge",
    "solve",
]
