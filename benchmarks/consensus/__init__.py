"""The consensus, on real crowds and on a simulated one."""
