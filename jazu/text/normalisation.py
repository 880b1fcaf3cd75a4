import unicodedata


def normalise(text: str) -> str:
    """Return the form in which texts are compared: NFC, trimmed, with single spaces."""
    return " ".join(unicodedata.normalize("NFC", text).split())
