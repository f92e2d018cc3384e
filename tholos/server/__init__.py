"""What a running installation needs beside the apps: processes, logs, health checks and backups."""
