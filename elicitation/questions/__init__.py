"""What a study asks, and the ways in which a question can be answered."""
