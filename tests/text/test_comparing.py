from jazu.text.comparing import ErrorRates, error_rates, similarity


def test_similarity_is_the_share_of_the_longer_text_that_needs_no_edit():
    assert [similarity("қала", other) for other in (" қала ", "кала", "")] == [1, 0.75, 0]


def test_errors_are_pooled_over_all_samples():
    rates = error_rates([("ab", "ab"), ("abc def", "abc de")])
    assert rates == ErrorRates(samples=2, cer=1 / 9, wer=1 / 3, ser=1 / 2)
