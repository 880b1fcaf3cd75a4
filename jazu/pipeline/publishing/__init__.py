"""Labels leave the project as a dataset, or come in from one."""
