"""A study's experts: who they are, how they get in, and how they leave."""
