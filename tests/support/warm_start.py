"""Imported once by a fork server, so that each `jazu` that is forked from it starts in a moment."""

import os
import sys
from types import SimpleNamespace

import jazu.bot.app
import jazu.cli.wiring
import jazu.pipeline.operating.worker
import jazu.web.app  # noqa: F401  (the commands import these late)
from jazu.cli.app import main
from jazu.core.models.proof import Proof
from jazu.pipeline.campaign import ModelInUse
from jazu.pipeline.judging.model_check import warm_up
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET

warm_up(
    ModelInUse(SimpleNamespace(id=0, proof=Proof(0, 1, 0.75)), Reader.load(starter_path())), ALPHABETS[DEFAULT_ALPHABET]
)


def run_jazu(arguments, environment, folder, output, errors):
    """As the leader of a process group, like a command in a terminal."""
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for stream, path in ((1, output), (2, errors)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), stream)
    sys.argv = ["jazu", *arguments]
    main()
