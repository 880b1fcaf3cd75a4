"""The networks of `jazu train --arch`, one to a file."""

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.recognizer.training.networks import (
    abdallah,
    archive_crnn,
    bluche,
    carion,
    crnn,
    flor,
    hkr_crnn,
    letters,
    puigcerver,
    resnet_bilstm,
    scheidl,
    uzbek_crnn,
)
from jazu.recognizer.training.networks.blocks import Architecture

DEFAULT_ARCHITECTURE = "crnn"
ARCHITECTURES: dict[str, Architecture] = {
    module.__name__.rpartition(".")[2].replace("_", "-"): module.ARCHITECTURE
    for module in (
        crnn,
        flor,
        puigcerver,
        abdallah,
        bluche,
        carion,
        scheidl,
        hkr_crnn,
        uzbek_crnn,
        archive_crnn,
        resnet_bilstm,
        letters,
    )
}


def architecture_named(name: str) -> Architecture:
    if name not in ARCHITECTURES:
        raise JazuError(Message("recipe.no_network", name=repr(name), choices=", ".join(ARCHITECTURES)))
    return ARCHITECTURES[name]
