"""The genetic search of KOHTD (Toiganbayeva et al.) for a stepped cut. Stages 4 and 5 both use it."""
