"""Stage 2: the network turns that image into logits, its scores for each character at each place."""
