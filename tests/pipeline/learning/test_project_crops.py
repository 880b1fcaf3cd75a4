from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.learning.project_crops import unlabelled_in
from jazu.pipeline.publishing.splits import assign_splits
from jazu.store.pages import crops
from tests.support.projects import add_page, label, rows, some_image


def ids_in(campaign, split):
    return {crop.crop_id for crop in unlabelled_in(campaign, split)}


def test_only_the_training_pages_are_learnt_from_and_more_pages_change_nothing_of_that(campaign):
    by_page = [set(add_page(campaign, 12)) for _ in range(6)]
    first = ids_in(campaign, "train")
    by_page += [set(add_page(campaign, 12)) for _ in range(6)]
    training = ids_in(campaign, "train")
    splits = [page.split for page in assign_splits(campaign, COMMAND_LINE).pages.values()]
    assert set(splits) == {"train", "val", "test"}
    assert set() < first < training
    assert {split for split, ids in zip(splits, by_page, strict=True) if ids & training} == {"train"}
    assert not training & ids_in(campaign, "val")


def test_a_ready_crop_of_the_test_split_and_its_copy_on_a_training_page_are_left_out(campaign):
    images = [some_image() for _ in range(60)]
    with campaign.engine.begin() as connection:
        for image in images:
            crops.add_word(connection, image, None, hold=False)
    add_page(campaign, images)
    plan = assign_splits(campaign, COMMAND_LINE).plan
    assert "test" in {plan.by_content(image.fingerprint) for image in images}
    assert {plan.by_content(crop.fingerprint) for crop in unlabelled_in(campaign, "train")} == {"train"}


def test_one_document_still_keeps_crops_back_for_the_check(campaign):
    ids = add_page(campaign, 80)
    assert len(ids_in(campaign, "train")) > len(ids_in(campaign, "val")) > 0
    assert ids_in(campaign, "train") | ids_in(campaign, "val") == set(ids)


def test_what_is_labelled_or_no_word_is_not_unlabelled(campaign):
    labelled, rejected, waiting = add_page(campaign, 3)
    label(campaign, {labelled: "сөз"})
    rows(campaign, "UPDATE crops SET status = 'rejected' WHERE id = :id", id=rejected)
    assert ids_in(campaign, "train") | ids_in(campaign, "val") == {waiting}
