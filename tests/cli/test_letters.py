import re
from pathlib import Path

from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.images import encode_jpeg
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import print_page
from jazu.recognizer.training import loop
from jazu.recognizer.training.networks import letters
from jazu.recognizer.training.recipe import Recipe
from jazu.text.alphabets import ALPHABETS
from jazu.text.comparing import similarity


def jazu(*arguments):
    return CliRunner().invoke(make_app(), arguments, catch_exceptions=False)


def test_letters_learns_from_fonts_and_reads_a_page_in_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The steps end the training, never the clock.
    monkeypatch.setattr("jazu.cli.commands.train.FONT_WORDS_RANGE", (600, 600))
    monkeypatch.setattr(Recipe, "named", lambda *_: Recipe(most_epochs=0))
    monkeypatch.setattr(loop, "ENOUGH_STEPS", 300)
    monkeypatch.setattr(letters, "SCORED_WORDS", 30)
    trained = jazu("train", "--arch", "letters", "--minutes", "600")
    assert sorted(ModelFile.load(Path("model.jazu")).alphabet) == sorted(ALPHABETS["kk-latin"].small)
    assert float(re.search(r"([\d.]+)% of \d+ letters are right in the unseen test fonts", trained.stdout)[1]) > 80

    page = print_page(["Qazaq", "dalasy", "keñ,", "aspany", "aşyq."] * 3, [Face("Work Sans", weight=400)], neat=True)
    Path("page.jpg").write_bytes(encode_jpeg(page.pixels))
    text = jazu("recognize", "page.jpg", "--model", "model.jazu").stdout
    assert [len(line.split()) for line in text.splitlines()] == [len(line) for line in page.lines]
    assert similarity(" ".join(text.split()), " ".join(["qazaq dalasy keñ aspany aşyq"] * 3)) > 0.85
