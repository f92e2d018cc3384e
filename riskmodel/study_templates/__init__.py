"""Studies that start from a template, and the steps that their coordinators follow."""
