"""Stage 3: the writer's own ink, without the background, print or a teacher's red."""
