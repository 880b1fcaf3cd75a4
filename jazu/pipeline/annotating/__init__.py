"""What volunteers do: join, take a crop, and answer it."""
