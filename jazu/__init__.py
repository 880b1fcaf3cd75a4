"""Turn scans of handwriting into a checked dataset. The public interface is the command line."""
