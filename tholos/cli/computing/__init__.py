"""The commands that compute from files. They need no server and no Django."""
