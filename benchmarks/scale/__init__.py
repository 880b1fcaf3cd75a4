"""Speed and memory in a project ten times the size of KOHTD."""
