from jazu.core.models.promotion import beats, labels_for_next_training, labels_to_compare_on, with_enough_validation
from tests.support.plain_values import accepted_label


def test_models_are_compared_on_unseen_validation_labels_and_never_on_the_test_split():
    seen, unseen = accepted_label(), accepted_label()
    others = [(accepted_label(), split) for split in ("train", "test", None)]
    assert labels_to_compare_on([(seen, "val"), (unseen, "val"), *others], {seen.fingerprint}) == [unseen]


def test_training_labels_stand_in_only_while_validation_labels_are_few():
    labels = [(accepted_label(), split) for split in ["train", "test"] + ["val"] * 30]
    assert with_enough_validation(labels, lambda _: 0.0) == labels
    assert [split for _, split in with_enough_validation(labels[:2], lambda _: 0.0)] == ["val", "test"]
    assert with_enough_validation(labels[:2], lambda _: 0.9) == labels[:2]


def test_a_new_model_must_be_measured_to_be_better():
    assert beats(0.04, 0.05)
    assert not any(beats(*errors) for errors in ((0.05, 0.05), (0.06, 0.05), (None, None)))


def test_training_waits_for_half_as_many_labels_again():
    assert list(map(labels_for_next_training, (0, 500, 1001))) == [200, 750, 1502]
