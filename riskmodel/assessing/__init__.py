"""The records that workers compute from a study's model: assessments, impacts and Ask next."""
