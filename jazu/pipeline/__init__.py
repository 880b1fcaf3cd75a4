"""What people do, with a folder for each kind. Every change of state is a function here, which owns its transaction."""
