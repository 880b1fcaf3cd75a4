"""Crop pixels to text. `reader` runs the stages: preprocessing, inference, decoding.

Only the `training` package imports TensorFlow.
"""
