from jazu.core.consensus.rover import Ballot, propose


def test_a_proposal_takes_each_word_and_letter_by_vote():
    assert propose(["бір екі уш", "бир екі үш", "бір еки үш"], [1, 1, 1]) == "бір екі үш"
    assert propose(["мектеб", "мекгеп", "нектеп"], [1, 1, 1]) == "мектеп"


def test_a_ballot_that_is_counted_again_follows_the_new_weights():
    ballot = Ballot(["бір екі", "бір екі", "бір үш төрт"])
    counts = [ballot.count(weights) for weights in ([1, 1, 1], [1, 1, 9], [1, 1, 1])]
    assert counts == ["бір екі", "бір үш төрт", "бір екі"]
