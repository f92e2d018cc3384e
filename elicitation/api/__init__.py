"""The REST API: what every app's part of it shares, and this app's routes."""
