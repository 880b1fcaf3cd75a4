"""The project's models: training them, choosing one, and running it over the crops."""
