from elicitation.models.accounts import User
from elicitation.models.jobs import Job
from elicitation.models.mail import Message
from elicitation.models.panel import Expert, Link
from elicitation.models.rounds import Answer, Participation, Round, RoundQuestion
from elicitation.models.studies import Membership, Question, Study

__all__ = [
    "Answer",
    "Expert",
    "Job",
    "Link",
    "Membership",
    "Message",
    "Participation",
    "Question",
    "Round",
    "RoundQuestion",
    "Study",
    "User",
]
