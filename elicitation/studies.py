"""Creating a study."""

from django.db import transaction

from elicitation.models import Study, User
from elicitation.models.scoping import Role


@transaction.atomic
def create(study: Study, owner: User) -> Study:
    study.save()
    study.memberships.create(user=owner, role=Role.OWNER)
    return study
