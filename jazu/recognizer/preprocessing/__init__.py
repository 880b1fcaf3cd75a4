"""Stage 1: a crop's pixels become the image that a network takes."""
