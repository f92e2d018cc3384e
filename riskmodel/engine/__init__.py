"""Fault trees, solved exactly by decision diagram."""

from riskmodel.engine.assessment import AssessmentResult, assess
from riskmodel.engine.budget import Budget, OverBudget
from riskmodel.engine.criteria import Verdict, dnv_rank, judge
from riskmodel.engine.cut_sets import CutSet, CutSets
from riskmodel.engine.dependence import CommonCause, Dependence
from riskmodel.engine.expressions import Expression
from riskmodel.engine.expressions import parse as parse_value
from riskmodel.engine.impact import ImpactResult, impact
from riskmodel.engine.importance import Importance
from riskmodel.engine.sampling import Samples
from riskmodel.engine.solution import GateResult, Solution, solve
from riskmodel.engine.tree import BasicEvent, FaultTree, Gate, Parameter, Structure, TreeError
from riskmodel.engine.what_if import Change, changed

__all__ = [
    "AssessmentResult",
    "BasicEvent",
    "Budget",
    "Change",
    "CommonCause",
    "CutSet",
    "CutSets",
    "Dependence",
    "Expression",
    "FaultTree",
    "Gate",
    "GateResult",
    "ImpactResult",
    "Importance",
    "OverBudget",
    "Parameter",
    "Samples",
    "Solution",
    "Structure",
    "TreeError",
    "Verdict",
    "assess",
    "changed",
    "dnv_rank",
    "impact",
    "judge",
    "parse_value",
    "solve",
]
