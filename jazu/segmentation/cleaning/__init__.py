"""Stage 2: a level, evenly lit working copy of the page, without its ruling."""
