"""The queue, the tasks that are handed out from it, and their answers."""
