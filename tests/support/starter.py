from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.starter import starter_path

STARTER = ModelFile.load(starter_path())


def own_crops(model):
    """The fingerprints of its labelled crops, without those that it inherits from the starter."""
    assert model.trained_on >= STARTER.trained_on
    return model.trained_on - STARTER.trained_on
