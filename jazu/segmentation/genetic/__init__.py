"""The genetic segmenter of KOHTD (Toiganbayeva et al.): stepped cuts between lines, and then between words."""
