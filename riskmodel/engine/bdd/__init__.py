"""Binary decision diagrams, which make every probability exact."""
