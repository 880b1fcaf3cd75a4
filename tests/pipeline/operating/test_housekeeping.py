from jazu.pipeline.operating.health import drop_old_rows, fold_tallies
from jazu.store import models
from jazu.store.consensus.progress import campaign_progress
from jazu.store.models import all_models
from tests.support.projects import ScriptedVolunteer, add_page, column, rows


def test_old_rows_go_but_an_update_that_waits_stays(campaign):
    (crop,), volunteer = add_page(campaign, 1), ScriptedVolunteer(campaign)
    filling = """
        INSERT INTO inbox (key, payload, created_at) VALUES
            ('handled ' || :days, NULL, now() - :days * interval '1 day'),
            ('waiting ' || :days, '{}', now() - :days * interval '1 day');
        INSERT INTO shown_photos (volunteer_id, message_id, crop_id, is_control, created_at)
            VALUES (:volunteer, :days, :crop, false, now() - :days * interval '1 day');
        INSERT INTO forgotten (token, open_crop_ids, standing, created_at)
            VALUES (:days, '{}', 'banned', now() - :days * interval '1 day')"""
    for days in (2, 6, 29, 31):
        rows(campaign, filling, days=days, volunteer=volunteer.id, crop=crop)
    drop_old_rows(campaign)
    assert column(campaign, "SELECT key FROM inbox WHERE payload IS NULL") == ["handled 2"]
    assert column(campaign, "SELECT count(*) FROM inbox WHERE payload IS NOT NULL") == [4]
    assert sorted(column(campaign, "SELECT message_id FROM shown_photos")) == [2, 6]
    assert set(column(campaign, "SELECT token FROM forgotten")) == {"2", "6", "29"}


def test_folding_the_tallies_shrinks_them_and_keeps_the_counts(campaign):
    rows(campaign, "INSERT INTO tallies SELECT 'status', 'pending', 1 FROM generate_series(1, 150)")
    fold_tallies(campaign)
    with campaign.read() as connection:
        assert (campaign_progress(connection).pending, column(campaign, "SELECT count(*) FROM tallies")) == (150, [1])


def test_old_trained_models_give_up_their_files(campaign):
    with campaign.engine.begin() as connection:
        for origin in ("starter", "added", *["trained"] * 8):
            models.add_model(connection, b"x", "crnn", origin, 0)
        models.choose_model(connection, 3)
        models.drop_old_files(connection)
        assert [model.id for model in all_models(connection)] == [1, 2, 3, 6, 7, 8, 9, 10]
