from jazu.core.rover import propose


def test_a_proposal_takes_each_word_and_letter_by_vote():
    assert propose(["бір екі уш", "бир екі үш", "бір еки үш"], [1, 1, 1]) == "бір екі үш"
    assert propose(["мектеб", "мекгеп", "нектеп"], [1, 1, 1]) == "мектеп"
