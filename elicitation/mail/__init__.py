"""The mail to experts and colleagues: its wording, and its sending."""
