"""What every app runs on: jobs, workers, limits on attempts, and stored documents."""
