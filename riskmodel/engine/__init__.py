"""Fault trees, bow-ties and event trees, solved exactly by decision diagram."""

from riskmodel.engine.assessment import AssessmentResult, assess
from riskmodel.engine.bdd.cut_sets import CutSet, CutSets
from riskmodel.engine.bowtie.assessment import assess_bowtie
from riskmodel.engine.bowtie.matrix import Matrix, Rule
from riskmodel.engine.bowtie.network import Evaluation, Network
from riskmodel.engine.bowtie.results import BowTieResult, Figure, OutcomeResult, Risk, Situation
from riskmodel.engine.bowtie.structure import Barrier, BowTie, Branch, Escalation, Fork, Outcome, Severity, Threat
from riskmodel.engine.bowtie.wiring import top_tree
from riskmodel.engine.budget import Budget, OverBudget
from riskmodel.engine.criteria import Verdict, dnv_rank, judge
from riskmodel.engine.fault_tree.dependence import CommonCause, Dependence
from riskmodel.engine.fault_tree.expressions import Expression
from riskmodel.engine.fault_tree.expressions import parse as parse_value
from riskmodel.engine.fault_tree.importance import Importance
from riskmodel.engine.fault_tree.sampling import Samples
from riskmodel.engine.fault_tree.solution import GateResult, Solution, solve
from riskmodel.engine.fault_tree.structure import BasicEvent, FaultTree, Gate, Parameter, Structure, TreeError
from riskmodel.engine.impact import ImpactResult, bowtie_impact, impact
from riskmodel.engine.judgements import Panel
from riskmodel.engine.model import Model
from riskmodel.engine.uncertainty.headline import Headline
from riskmodel.engine.what_if import Change, changed, changed_bowtie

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
    "Model",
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
