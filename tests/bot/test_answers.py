import io

import pytest
from numpy.random import default_rng
from PIL import Image

from jazu.core.actors import COMMAND_LINE
from jazu.images.crop_image import CropImage
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.operating.backups import back_up, restore_backup
from jazu.recognizer.synthetic.words import render_word
from tests.support.commands import wait_until
from tests.support.neat_words import add_words
from tests.support.people import Person, buttons, crop_in, words_of
from tests.support.projects import ScriptedVolunteer, add_page, column, explain, rows, standing_answers


def test_one_message_carries_the_feedback_and_the_next_crop(campaign, api, crops, person):
    ensure_starter(campaign)
    first = person.say("/getImage")
    assert crop_in(person.say("/getimage@jazu_test_bot")) == crop_in(first)
    second = person.say("<сөз>")
    ((similarity,),) = rows(campaign, "SELECT similarity FROM answers")
    assert words_of(second) == f"Saved: <сөз> ({similarity:.0%} like the model's reading)\nType this word."
    assert crop_in(second) in set(crops) - {crop_in(first)}
    assert Image.open(io.BytesIO(api.files[first["photo"][0]["file_id"]])).width >= 640
    assert standing_answers(campaign) == [(crop_in(first), "<сөз>")]


def test_two_presses_of_no_word_reject_a_crop_and_a_reason_can_follow(campaign, api, person):
    (crop,) = add_page(campaign, 1)
    for reader in (person, Person(api, 2)):
        reader.press(reader.say("/getImage"), "no_word")
        done = reader.next()
        assert "no more words" in done["text"]
        reader.press(done, f"why:{crop}:cut_badly")
    assert explain(campaign, crop).status == "rejected"
    assert column(campaign, "SELECT cut_reports FROM pages") == [2]


def test_a_double_tap_and_a_stale_button_change_nothing(campaign, crops, person):
    photo = person.say("/getImage")
    person.tap(photo, "skip")
    for button in ("skip", "no_word", "context", "skip:99999999999999999999", "gone"):
        assert "no longer in use" in person.press(photo, button)
    assert len(person.unread) == 1
    assert (column(campaign, "SELECT crop_id FROM skips"), standing_answers(campaign)) == ([crop_in(photo)], [])


def test_text_sent_before_a_photo_never_lands_on_it(campaign, api, crops, person):
    photo = person.say("/getImage")
    with api.changed:
        person.send("бір")
        person.send("екі")
    person.next()
    assert "came before this picture" in words_of(person.next())
    assert standing_answers(campaign) == [(crop_in(photo), "бір")]


def test_a_reply_answers_the_photo_that_it_quotes(campaign, crops, person):
    first = person.say("/getImage")
    second = person.say("бір")
    assert crop_in(person.say("біз", reply_to=first)) == crop_in(second)
    assert standing_answers(campaign) == [(crop_in(first), "біз")]


@pytest.mark.parametrize(("proof_labels", "counts"), [(0, True), (500, False)])
def test_an_edit_corrects_and_counts_unless_a_proven_model_gave_a_hint(campaign, person, proof_labels, counts):
    ensure_starter(campaign)
    rows(campaign, "UPDATE models SET proof_labels = :labels, proof_cer = 0.01", labels=proof_labels)
    ((crop, text),) = add_words(campaign, 1).items()
    ScriptedVolunteer(campaign).answer(crop, text)
    person.say("/getImage")
    message = person.send("мектес")
    person.next()
    person.edit(message, text)
    assert f"Corrected: {text}" in words_of(person.next())
    found = explain(campaign, crop)
    assert (found.status == "accepted", found.answers[-1].text, found.answers[-1].independent) == (counts, text, counts)


def test_undo_brings_the_crop_back(campaign, crops, person):
    photo = person.say("/getImage")
    person.say("қате")
    assert crop_in(person.say("/undo")) == crop_in(photo)
    person.say("дұрыс")
    assert standing_answers(campaign) == [(crop_in(photo), "дұрыс")]


def test_what_is_no_answer_is_sent_back_and_the_crop_stays(campaign, api, crops, person):
    photo = person.say("/getImage")
    assert "keyboard layout" in person.say("cjp")["text"]
    assert "emoji" in person.say("👍")["text"]
    assert "more than a word" in person.say("сөз " * 500)["text"]
    assert "as text" in person.say(voice=api.add_file(b"") | {"duration": 1})["text"]
    assert "/help" in person.say("/nonsense")["text"]
    person.press(photo, "context")
    assert "in its line" in person.next()["caption"]
    person.say("сөз")
    assert standing_answers(campaign) == [(crop_in(photo), "сөз")]


def test_one_tap_settles_an_unclear_capital(campaign, person):
    (crop,) = add_page(campaign, 1)
    ScriptedVolunteer(campaign).answer(crop, "Қала")
    person.say("/getImage")
    question = person.say("Қала")
    assert f"case:{crop}:0" in buttons(question)
    assert person.press(question, f"case:{crop}:0") == "Saved: қала"
    assert explain(campaign, crop).label == "қала"


def test_undo_after_a_tap_on_an_earlier_word_takes_back_the_last_answer(campaign, person):
    for crop in add_page(campaign, 2):
        ScriptedVolunteer(campaign).answer(crop, "Қала")
    first = crop_in(person.say("/getImage"))
    question, second = person.say("Қала"), person.next()
    person.say("дала")
    person.press(question, f"case:{first}:0")
    assert crop_in(person.say("/undo")) == crop_in(second)
    assert explain(campaign, first).label == "қала"


def test_somebody_without_the_layout_is_offered_whole_spellings(campaign, person):
    ensure_starter(campaign)
    add_page(campaign, 3)
    crop = crop_in(person.say("/getImage"))
    question = person.say("казак")
    keyboard = question["reply_markup"]["inline_keyboard"]
    offered = {button["text"]: button["callback_data"] for row in keyboard for button in row}
    words = [word for word, data in offered.items() if data.startswith("spelling:")]
    assert (words[0], "казак" in words) == ("қазақ", True)
    assert person.press(question, offered["қазақ"]) == "Saved: қазақ"
    assert standing_answers(campaign) == [(crop, "қазақ")]
    assert "no longer in use" in person.press(question, f"spelling:{crop}:made-up")


def test_a_question_quotes_its_own_picture_and_stands_under_no_other(campaign, person):
    for crop in add_page(campaign, 3):
        ScriptedVolunteer(campaign).answer(crop, "Қала")
    first = person.say("/getImage")
    question, second = person.say("Қала"), person.next()
    person.press(second, "no_word")
    why, third = person.next(), person.next()
    for asked, picture in ((question, first), (why, second)):
        assert ("photo" in asked, asked["reply_to_message"]["message_id"]) == (False, picture["message_id"])
        assert {data.split(":")[1] for data in buttons(asked)} == {str(crop_in(picture))}
    assert "«Қала»" in question["text"]
    assert {data.split(":")[1] for data in buttons(third)} == {str(crop_in(third))}


def test_talk_and_forwards_are_stored_only_when_confirmed(campaign, crops, person):
    photo = person.say("/getImage")
    forwarded = {"forward_origin": {"type": "hidden_user", "date": 1, "sender_user_name": "Tester"}}
    asked = [person.say(text) for text in ("стоп", "Не знаю.", "билмеймин", "???")] + [person.say("қала", **forwarded)]
    assert all("written in the picture" in question["text"] for question in asked)
    assert standing_answers(campaign) == []
    person.press(asked[1], "written")
    assert crop_in(person.next()) != crop_in(photo)
    assert "no longer in use" in person.press(asked[0], "written")
    assert standing_answers(campaign) == [(crop_in(photo), "Не знаю.")]


def test_a_reaction_that_comes_as_an_edit_changes_nothing(campaign, crops, person):
    photo = person.say("/getImage")
    first = person.send("қате")
    person.next()
    repeat = person.send("қате", reply_to=photo)
    person.next()
    person.say("/undo")
    person.say("дұрыс")
    for message in (first, repeat):
        person.edit(message, "қате")
    assert "Your id" in person.say("/my_annotations")["text"]
    assert standing_answers(campaign) == [(crop_in(photo), "дұрыс")]


def test_stop_thanks_with_a_tally_and_frees_the_crop(campaign, crops, person):
    for message in ("/getImage", "бір"):
        person.say(message)
    assert "Today you gave 1 answer." in person.say("/stop")["text"]
    assert column(campaign, "SELECT crop_id FROM task_items") == []


@pytest.mark.parametrize("again", ["бала", "Бала", " бала "])
def test_an_answer_that_is_sent_again_lands_on_the_next_picture_only_if_confirmed(campaign, crops, person, again):
    first = person.say("/getImage")
    second = person.say("бала")
    repeat = person.send(again)
    questions = [person.next(), person.say(again, reply_to=repeat)]
    person.edit(repeat, again)  # as Telegram may report a reaction
    questions.append(person.next())
    assert all("the same for the last picture" in question["text"] for question in questions)
    assert standing_answers(campaign) == [(crop_in(first), "бала")]
    person.press(questions[0], "written")
    third = person.next()
    person.say(again, reply_to=third)
    assert [crop for crop, _ in standing_answers(campaign)] == [crop_in(one) for one in (first, second, third)]


def test_a_word_that_the_model_also_reads_twice_needs_no_question(campaign, person):
    ensure_starter(campaign)
    add_page(campaign, [CropImage.from_pixels(render_word("мектеп", default_rng(seed), neat=True)) for seed in (0, 1)])
    for message in ("/getImage", "мектеп", "мектеп"):
        person.say(message)
    assert len(standing_answers(campaign)) == 2


def test_after_a_restore_no_answer_lands_on_the_word_that_was_held_at_the_backup(
    campaign, api, crops, person, tmp_path
):
    people = [person, Person(api, 2), Person(api, 3)]
    held = [crop_in(one.say("/getImage")) for one in people]
    wait_until(lambda: not rows(campaign, "SELECT FROM inbox WHERE payload IS NOT NULL"))
    back_up(campaign, tmp_path / "older.zip")
    on_the_phones = [one.say("бір") for one in people]
    added_later = add_page(campaign, 1)
    wait_until(lambda: not rows(campaign, "SELECT FROM inbox WHERE payload IS NOT NULL"))
    restore_backup(campaign, COMMAND_LINE, tmp_path / "older.zip", replace=True)
    replies = [people[0].say("екі"), people[1].say("екі"), people[2].say("екі", reply_to=on_the_phones[2])]
    assert standing_answers(campaign) == []
    assert list(map(crop_in, replies)) == held
    assert all("not saved" in words_of(reply) for reply in replies)
    person.say("үш")
    assert standing_answers(campaign) == [(held[0], "үш")]
    assert add_page(campaign, 1) > added_later


def test_the_buttons_of_a_paused_or_banned_volunteer_change_nothing(campaign, api, person):
    for crop in add_page(campaign, 2):
        ScriptedVolunteer(campaign).answer(crop, "Қала")
    person.say("/getImage")
    question, photo = person.say("Қала"), person.next()
    person.press(photo, "no_word")
    why, _ = person.unread[0], person.say("/my_annotations")
    judged = "SELECT label, status, cut_reported FROM crops ORDER BY id"
    before = rows(campaign, judged)
    for standing, told in (("paused", "is paused"), ("banned", "closed this campaign")):
        rows(campaign, "UPDATE volunteers SET standing = :standing WHERE telegram_id IS NOT NULL", standing=standing)
        assert told in person.press(question, "case")
        assert told in person.press(why, f"why:{crop_in(photo)}:cut_badly")
    assert rows(campaign, judged) == before
    assert rows(campaign, "SELECT FROM answers WHERE case_is_sure OR reason IS NOT NULL") == []
