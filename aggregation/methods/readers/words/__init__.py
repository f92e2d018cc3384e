"""Tables of answers in words, as people and survey tools lay them out."""
