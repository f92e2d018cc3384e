"""Files that go out to come back in: templates, an expert's questionnaire, and a study's bundle."""
