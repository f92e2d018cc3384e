from elicitation.models.accounts import User
from elicitation.models.jobs import Computed, Job
from elicitation.models.mail import Message
from elicitation.models.panel import Expert, Link
from elicitation.models.rounds import Answer, Participation, Round, RoundQuestion
from elicitation.models.studies import Membership, Question, Spec, Study, Wording

__all__ = [
    "Answer",
    "Computed",
    "Expert",
    "Job",
    "Link",
    "Membership",
    "Message",
    "Participation",
    "Question",
    "Round",
    "RoundQuestion",
    "Spec",
    "Study",
    "User",
    "Wording",
]
