import unicodedata

from jazu.cli.commands.aggregate import aggregate


def test_a_worker_is_one_person_however_the_name_is_composed(tmp_path, capsys):
    def verdicts(first_spelling):
        rows = f"1,{first_spelling},қала\n1,Ержан,қала\n1,Дана,кала\n2,Айша,үй\n2,Ержан,үй\n3,Айша,ел\n3,Дана,ел"
        (tmp_path / "answers.csv").write_text(f"task,worker,text\n{rows}", encoding="utf-8")
        aggregate(tmp_path / "answers.csv")
        return capsys.readouterr().out

    assert verdicts(unicodedata.normalize("NFD", "Айша")) == verdicts("Айша")
