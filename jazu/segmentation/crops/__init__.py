"""The image of each word: which ink deserves one, how it is cut out, and how one is split in two."""
