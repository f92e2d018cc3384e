"""A round as an expert meets it: the questionnaire, their answers, and the feedback on the panel's."""
