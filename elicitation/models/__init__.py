from elicitation.models.accounts import User
from elicitation.models.jobs import Computed, Job
from elicitation.models.mail import Message
from elicitation.models.panel import Expert, Link
from elicitation.models.record import Entry
from elicitation.models.rounds import Agreement, Answer, Participation, Plan, Round, RoundQuestion, Suggestion
from elicitation.models.studies import Image, Membership, Question, Section, Spec, Study, Wording
from elicitation.models.team import Invitation
from elicitation.models.uploads import Upload

__all__ = [
    "Agreement",
    "Answer",
    "Computed",
    "Entry",
    "Expert",
    "Image",
    "Invitation",
    "Job",
    "Link",
    "Membership",
    "Message",
    "Participation",
    "Plan",
    "Question",
    "Round",
    "RoundQuestion",
    "Section",
    "Spec",
    "Study",
    "Suggestion",
    "Upload",
    "User",
    "Wording",
]
