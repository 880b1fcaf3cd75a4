"""Makes the starter model that jazu ships."""

# TensorFlow reads jazu's settings only if this package is the first to import it.
import jazu.recognizer.training  # noqa: F401
