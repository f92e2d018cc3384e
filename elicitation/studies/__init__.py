"""A study, the colleagues who run it, their keys to the API, and the record of what they did."""
