"""What the model in use makes of one crop's answers."""

from jazu.core.evidence import ModelEvidence, candidates
from jazu.core.model_trust import gives_evidence
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import ModelInUse
from jazu.recognizer.inference.logits import Logits
from jazu.text.alphabets import Alphabet

LEAST_LOG_LIKELIHOOD = -1000.0  # JSON has no infinity, which a text too long for the crop would get


class ModelCheck:
    def __init__(
        self, model: ModelInUse | None, image: CropImage, alphabet: Alphabet, logits: Logits | None = None
    ) -> None:
        self._alphabet = alphabet
        self._logits = logits or (model.reader.look([image.pixels()])[0] if model else None)
        self.gives_evidence = model is not None and gives_evidence(
            model.stored.proof, model.reader.model.trained_on, image.fingerprint
        )

    @property
    def reading(self) -> str | None:
        """Evidence is the ink's alone: a spelling model would mend a misspelling just as a careless typist does."""
        if self._logits is None:
            return None
        return (self._logits.ink_reading if self.gives_evidence else self._logits.reading).text

    def evidence(self, texts: list[str]) -> ModelEvidence | None:
        if not (self._logits and self.gives_evidence):
            return None
        reading = self._logits.ink_reading.text
        scores = {text: self._logits.log_likelihood(text) for text in candidates([*texts, reading], self._alphabet)}
        return ModelEvidence(
            reading, {text: score and round(max(score, LEAST_LOG_LIKELIHOOD), 3) for text, score in scores.items()}
        )
