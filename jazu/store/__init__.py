"""Everything that a project keeps, in PostgreSQL."""
