from django.contrib.auth.views import LogoutView
from django.urls import path

from elicitation.views import accounts, answering, outbox, panel, questions, rounds, studies

urlpatterns = [
    path("", studies.index, name="studies"),
    path("welcome/", accounts.first_account, name="first_account"),
    path("sign-in/", accounts.sign_in, name="sign_in"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("password/", accounts.password, name="password"),
    path("studies/new/", studies.create, name="new_study"),
    path("studies/<uuid:study_id>/", studies.overview, name="study"),
    path("studies/<uuid:study_id>/questions/", questions.index, name="questions"),
    path("studies/<uuid:study_id>/questions/new/", questions.add_quantity, name="new_question"),
    path("studies/<uuid:study_id>/seeds/new/", questions.add_seed, name="new_seed"),
    path("questions/<uuid:question_id>/", questions.change, name="question"),
    path("questions/<uuid:question_id>/remove/", questions.remove, name="remove_question"),
    path("studies/<uuid:study_id>/settings/", studies.change, name="settings"),
    path("studies/<uuid:study_id>/panel/", panel.index, name="panel"),
    path("studies/<uuid:study_id>/outbox/", outbox.index, name="outbox"),
    path("studies/<uuid:study_id>/rounds/open/", rounds.open_next, name="open_round"),
    path("experts/<uuid:expert_id>/", panel.change, name="expert"),
    path("experts/<uuid:expert_id>/remove/", panel.remove, name="remove_expert"),
    path("messages/<uuid:message_id>/retry/", outbox.retry, name="retry_message"),
    path("rounds/<uuid:round_id>/", rounds.detail, name="round"),
    path("rounds/<uuid:round_id>/progress/", rounds.progress, name="progress"),
    path("rounds/<uuid:round_id>/remind/", rounds.remind, name="remind"),
    path("rounds/<uuid:round_id>/close/", rounds.close, name="close_round"),
    path("answer/<slug:token>/", answering.show, name="questionnaire"),
    path("answer/<slug:token>/rounds/<int:number>/save/", answering.save, name="save"),
    path("answer/<slug:token>/rounds/<int:number>/submit/", answering.submit, name="submit"),
]
