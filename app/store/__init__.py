"""The job store: PostgreSQL tables, and every change of a job's state."""
