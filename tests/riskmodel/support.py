import html
import re

from elicitation.answering import answers
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from riskmodel.assessing import assessments
from riskmodel.editor import versions
from riskmodel.models import Assessment
from tests.support import source


def upload(study, text):
    return versions.upload(study, source(text, "model.yaml"))


def assessed(study):
    assessment = assessments.request_current(versions.latest(study))
    jobs.perform_queued(study)
    assessment = Assessment.objects.get(pk=assessment.pk)
    assert assessment.is_done, assessment.error
    return assessment


def run_round(study, choose):
    """`choose` gives each expert's answer from the question's id and the expert's number."""
    round_ = rounds.open_next(study, by_mail=False)
    asked = list(round_.questions.all())
    for part in round_.participations.select_related("expert"):
        answers.save(part, [answers.Given(x.id, y) for x in asked if (y := choose(x.key, part.expert.number))])
    rounds.close(round_)
    jobs.perform_queued(study)
    return round_


def rows_of(client, url):
    """Each row of the page's tables, with a bar between its cells."""
    rows = re.findall(r"<tr>(.*?)</tr>", client.get(url, follow=True).text, re.DOTALL)
    cells = (re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in rows)
    return [" | ".join(" ".join(html.unescape(re.sub("<[^>]+>", " ", x)).split()) for x in row) for row in cells]
