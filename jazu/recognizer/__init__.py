"""Crop pixels to text. Only the `training` package imports TensorFlow."""
