"""Stage 6: an image of each word, without specks or its neighbours."""
