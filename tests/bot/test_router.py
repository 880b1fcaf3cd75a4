from jazu.bot.router import ADMIN_COMMANDS, COMMANDS
from jazu.core.actors import COMMAND_LINE
from jazu.messages import LANGUAGES, Messages
from jazu.pipeline.access import Access
from jazu.pipeline.setup import choose, reword
from tests.support.people import Person, crop_in, words_of
from tests.support.projects import label, rows, standing_answers


def test_a_group_gets_leaderboards_and_gives_no_answers(campaign, api, crops, person):
    person.say("/getImage")
    in_group = Person(api, person.id, chat_id=-100)
    in_group.send("сөз")
    in_group.send("/getImage@another_bot")
    assert "private chat" in in_group.say("/getImage")["text"]
    assert "Week" in in_group.say("/all_annotations week")["text"]
    assert standing_answers(campaign) == []


def test_every_command_answers_in_every_language(campaign, api, crops, person):
    label(campaign, {crops[0]: "сөз"})
    for number, code in enumerate(LANGUAGES, start=1):
        speaker = Person(api, number, code)
        replies = {}
        for command in COMMANDS:
            replies[command] = words_of(speaker.say(f"/{command}"))
            if command == "help":
                assert "Алматы" in speaker.next()["caption"]
        assert Messages(code)("work.rules") in replies["start"]
        assert Messages(code)("bot.failed") not in replies.values()
    person.press(person.say("/language"), "language:kk")
    person.next()
    assert Messages("kk")("work.rules") in person.say("/help")["text"]


def test_only_maintainers_reach_their_commands_and_buttons(campaign, api, crops, person):
    for command in ADMIN_COMMANDS:
        refusal = person.say(f"/{command} 1")
        assert refusal["text"] == "Only maintainers can do that."
    for button in (f"decide:{crops[0]}:", "review:0"):
        assert person.press(refusal, button) == refusal["text"]
    person.say(document=api.add_file(b"%PDF") | {"file_name": "scan.pdf", "mime_type": "application/pdf"})
    assert rows(campaign, "SELECT FROM decisions UNION ALL SELECT FROM uploads") == []


def test_a_closed_campaign_needs_its_invitation(campaign, api, crops, start_bot):
    start_bot(invite_only=True)
    stranger = Person(api, 2)
    for message in ("/getImage", "/start wrong"):
        assert "by invitation" in stranger.say(message)["text"]
    stranger.say(f"/start {Access(campaign).invitation_key}")
    assert crop_in(stranger.say("/getImage")) in crops


def test_a_group_is_answered_in_its_topic_and_other_bots_commands_are_left_to_them(api, crops, person):
    in_group = Person(api, person.id, chat_id=-100)
    for command in ("/help", "/start", "/ban 1", "/status", "/stop", "/weather"):
        in_group.send(command)
    reply = in_group.say("/progress", message_thread_id=7, is_topic_message=True)
    assert ("Words: 6" in reply["text"], reply["message_thread_id"]) == (True, 7)
    assert "message_thread_id" not in in_group.say("/help@jazu_test_bot", message_thread_id=9)


def test_the_campaigns_choices_reach_a_running_bot(campaign, api, person):
    choose(campaign, COMMAND_LINE, name="Дәптер", own_rules="Type dates too.", language="kk")
    reword(campaign, COMMAND_LINE, "kk", "work.none_left", "Бітті!")
    german = Person(api, 2, "de")
    assert all(part in german.say("/start")["text"] for part in ("Дәптер", "Type dates too."))
    assert german.say("/getImage")["text"] == "Бітті!"
    key = Access(campaign).new_maintainer_key
    for newcomer in (person, german):
        newcomer.say(f"/start {key}")
    assert set(campaign.choices.admins) & {person.id, german.id} == {person.id}
    assert "pages: 0" in person.say("/status")["text"]
