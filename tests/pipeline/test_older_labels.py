from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.older_labels import judge_older_labels
from jazu.pipeline.scans.documents import delete_document
from tests.support.projects import add_page, column, label, rows


def test_labels_whose_document_is_deleted_meanwhile_are_passed_over(campaign):
    crops = add_page(campaign, 3)
    label(campaign, dict.fromkeys(crops, "сөз"))
    rows(campaign, "UPDATE crops SET by_older_rules = true")
    judging = judge_older_labels(campaign, COMMAND_LINE, lambda: None, apply=True)
    assert next(judging).crop_id == min(crops)
    delete_document(campaign, COMMAND_LINE, column(campaign, "SELECT id FROM documents")[0])
    assert list(judging) == []
