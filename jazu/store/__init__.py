"""Everything that a project keeps, in PostgreSQL. It loads and saves; `core` decides, and `pipeline` commits."""
