"""Fault trees, bow-ties and event trees, solved exactly by decision diagram."""

from riskmodel.engine.assessment import AssessmentResult, assess
from riskmodel.engine.bowtie import Barrier, BowTie, Branch, Escalation, Fork, Outcome, Severity, Threat
from riskmodel.engine.bowtie_assessment import assess_bowtie
from riskmodel.engine.bowtie_results import BowTieResult, Figure, OutcomeResult, Risk, Situation
from riskmodel.engine.budget import Budget, OverBudget
from riskmodel.engine.criteria import Verdict, dnv_rank, judge
from riskmodel.engine.cut_sets import CutSet, CutSets
from riskmodel.engine.dependence import CommonCause, Dependence
from riskmodel.engine.expressions import Expression
from riskmodel.engine.expressions import parse as parse_value
from riskmodel.engine.impact import ImpactResult, bowtie_impact, impact
from riskmodel.engine.importance import Importance
from riskmodel.engine.matrix import Matrix, Rule
from riskmodel.engine.network import Evaluation, Headline, Network
from riskmodel.engine.panel import Panel
from riskmodel.engine.sampling import Samples
from riskmodel.engine.solution import GateResult, Solution, solve
from riskmodel.engine.tree import BasicEvent, FaultTree, Gate, Parameter, Structure, TreeError
from riskmodel.engine.what_if import Change, changed, changed_bowtie
from riskmodel.engine.wiring import top_tree

__all__ = [
    "AssessmentResult",
    "Barrier",
    "BasicEvent",
    "BowTie",
    "BowTieResult",
    "Branch",
    "Budget",
    "Change",
    "CommonCause",
    "CutSet",
    "CutSets",
    "Dependence",
    "Escalation",
    "Evaluation",
    "Expression",
    "FaultTree",
    "Figure",
    "Fork",
    "Gate",
    "GateResult",
    "Headline",
    "ImpactResult",
    "Importance",
    "Matrix",
    "Network",
    "Outcome",
    "OutcomeResult",
    "OverBudget",
    "Panel",
    "Parameter",
    "Risk",
    "Rule",
    "Samples",
    "Severity",
    "Situation",
    "Solution",
    "Structure",
    "Threat",
    "TreeError",
    "Verdict",
    "assess",
    "assess_bowtie",
    "bowtie_impact",
    "changed",
    "changed_bowtie",
    "dnv_rank",
    "impact",
    "judge",
    "parse_value",
    "solve",
    "top_tree",
]
