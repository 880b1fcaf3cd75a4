"""What the model in use makes of one crop's answers."""

from jazu.core.evidence import ModelEvidence, candidates
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import ModelInUse
from jazu.recognizer.inference.logits import Logits
from jazu.text.alphabets import Alphabet

LEAST_LOG_LIKELIHOOD = -1000.0  # JSON has no infinity, which a text too long for the crop would get


class ModelCheck:
    def __init__(
        self, model: ModelInUse | None, image: CropImage, alphabet: Alphabet, look: Logits | None = None
    ) -> None:
        self._alphabet = alphabet
        self._look = look or (model.reader.look([image.pixels()])[0] if model else None)
        self._is_trusted = bool(
            model and model.stored.proof.holds and image.fingerprint not in model.reader.model.trained_on
        )

    @property
    def reading(self) -> str | None:
        return self._look.reading.text if self._look else None

    def evidence(self, texts: list[str]) -> ModelEvidence | None:
        if not (self._look and self._is_trusted):
            return None
        reading = self._look.reading.text
        scores = {text: self._look.log_likelihood(text) for text in candidates([*texts, reading], self._alphabet)}
        return ModelEvidence(
            reading, {text: score and round(max(score, LEAST_LOG_LIKELIHOOD), 3) for text, score in scores.items()}
        )

    def disputes(self, label: str) -> bool:
        return self._is_trusted and self.reading != label
