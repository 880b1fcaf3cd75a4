"""Running with nobody watching: backups, background jobs and health."""
