"""Benchmarks of segmentation. Run each from the repository's root, as `python -m benchmarks.segmentation.NAME`."""
