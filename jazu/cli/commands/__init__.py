"""The commands. Each imports its heavy libraries itself, so that the others start fast."""
