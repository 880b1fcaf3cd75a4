import json
import zipfile
from contextlib import suppress

import cv2
import numpy as np
from playwright.sync_api import Error, expect

from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.access import Access
from jazu.pipeline.scans.uploads import cut_uploads
from jazu.pipeline.setup import connect_bot
from tests.support.bot_api import TOKEN
from tests.support.commands import wait_until
from tests.support.projects import (
    ScriptedVolunteer,
    add_page,
    column,
    example_scan,
    explain,
    label,
    rows,
    standing_answers,
)
from tests.support.screens import serious_findings
from tests.web.test_app import PAGES


def test_uploads_are_cut_or_refused_with_a_cause(campaign, page):
    page.goto("/pages")
    page.get_by_label("Hold the pages").check()
    files = {"<i>бет.jpg": example_scan(), "torn.jpg": example_scan()[:3000]}
    page.set_input_files("[type=file]", [{"name": n, "mimeType": "image/jpeg", "buffer": b} for n, b in files.items()])
    expect(page.locator("[data-state=waiting]")).to_have_count(2)
    cut_uploads(campaign)
    expect(page.locator("[data-state=failed]")).to_contain_text("torn.jpg")
    expect(page.get_by_role("link", name="<i>бет.jpg")).to_be_visible()
    assert ScriptedVolunteer(campaign).take() is None
    page.get_by_role("button", name="Release all").click()
    wait_until(ScriptedVolunteer(campaign).take)


def test_annotating_by_keyboard_with_the_next_crop_loaded_ahead(campaign, page):
    add_page(campaign, 3)
    page.goto("/annotate")
    page.get_by_label("Your name").fill("First reader")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    first, second = int(page.input_value("[name=crop]")), int(page.get_attribute("#work", "data-next"))
    page.wait_for_load_state()
    page.get_by_role("button", name="қ", exact=True).click()
    page.keyboard.insert_text("ала")
    page.keyboard.press("Enter")
    assert int(page.input_value("[name=crop]")) == second
    expect(page.locator("#feedback")).to_contain_text("Saved: қала")
    page.keyboard.type("cjp\n")
    expect(page.locator("#feedback")).to_contain_text("keyboard layout")
    page.get_by_role("button", name="Өшіру").click()
    page.get_by_role("button", name="Cut badly").click()
    expect(page.locator("#feedback")).to_contain_text("Thank you")
    page.get_by_role("button", name="Skip").click()
    expect(page.locator("#no-work")).to_be_visible()
    assert standing_answers(campaign) == [(first, "қала"), (second, None)]


def test_one_key_accepts_edits_rejects_or_undoes(campaign, page):
    crops = add_page(campaign, 4)
    for text in ("мектеб", "мекгеп", "нектеп"):
        volunteer = ScriptedVolunteer(campaign)
        for crop in crops:
            volunteer.answer(crop, text)
    page.goto("/review")
    expect(page.locator("form:visible mark")).to_contain_text(["б", "г", "н"])
    page.keyboard.press("Enter")
    page.keyboard.insert_text("Мектеп")
    page.keyboard.press("Enter")
    page.keyboard.press("Alt+r")
    wait_until(lambda: explain(campaign, crops[2]).status == "rejected")
    page.keyboard.press("Alt+u")
    expect(page.locator(f"[data-crop='{crops[2]}']")).to_be_visible()
    page.keyboard.press("Alt+2")
    page.get_by_role("button", name="Accept").dblclick()
    expect(page.get_by_text("Nothing is waiting for review")).to_be_visible()
    assert [explain(campaign, crop).label for crop in crops] == ["мектеп", "Мектеп", "мекгеп", "мектеп"]


def test_a_changed_box_keeps_its_history_and_is_asked_again(campaign, page):
    crops = add_page(campaign, 10)
    label(campaign, dict.fromkeys(crops, "сөз"))
    page.set_viewport_size({"width": 900, "height": 1400})
    page.goto("/pages/1")
    sheet = page.locator("#sheet").bounding_box()

    def on_screen(x, y):
        return sheet["x"] + x * sheet["width"] / 600, sheet["y"] + y * sheet["width"] / 600

    def drag(start, end):
        page.mouse.move(*on_screen(*start))
        page.mouse.down()
        page.mouse.move(*on_screen(*end), steps=3)
        page.mouse.up()

    for place, key in (((50, 112), "s"), ((150, 112), "m"), ((350, 112), "d")):
        page.mouse.click(*on_screen(*place))
        page.keyboard.press(key)
    drag((450, 112), (470, 112))
    for key, start, end in (("a", (30, 300), (130, 330)), ("o", (10, 140), (100, 190))):
        page.keyboard.press(key)
        drag(start, end)
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    asked = rows(
        campaign, "SELECT box, replaces FROM crops JOIN queue ON crop_id = id WHERE answers_wanted = 2 ORDER BY box"
    )
    expected = [[20, 100, 30, 24], [30, 300, 100, 30], [50, 100, 34, 24], [120, 100, 164, 24], [440, 100, 64, 24]]
    assert [box for box, _ in asked] == expected
    assert [replaces for _, replaces in asked] == [crops[:1], [], crops[:1], crops[1:3], crops[4:5]]
    assert column(campaign, "SELECT id FROM crops WHERE label IS NOT NULL ORDER BY id") == crops[6:]
    assert len(standing_answers(campaign)) == 20


def test_downloading_an_export(campaign, page):
    label(campaign, dict.fromkeys(add_page(campaign, 1), "сөз"))
    page.goto("/export")
    page.get_by_label("labels-json").check()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert json.loads(archive.read("labels.json")) == {"1.jpg": "сөз"}


def test_a_click_restores_what_was_set_aside(campaign, page):
    add_page(campaign, 1)
    rows(campaign, "UPDATE pages SET set_aside = '[[30, 300, 100, 30], [30, 400, 100, 30]]'")
    page.goto("/pages/1")
    with page.expect_navigation():
        page.locator("#aside rect").first.click()
    assert rows(campaign, "SELECT box, answers_wanted FROM crops JOIN queue ON crop_id = id WHERE id = 2") == [
        ([30, 300, 100, 30], 2)
    ]
    assert rows(campaign, "SELECT set_aside FROM pages") == [([[30, 400, 100, 30]],)]


def disputed(campaign, count):
    crops = add_page(campaign, count)
    for text in ("мектеб", "мекгеп", "нектеп"):
        volunteer = ScriptedVolunteer(campaign)
        for crop in crops:
            volunteer.answer(crop, text)
    return crops


def test_typing_in_review_decides_nothing_on_any_layout(campaign, page):
    disputed(campaign, 2)
    page.goto("/review")
    page.get_by_role("table").first.click(position={"x": 600, "y": 5})  # the field loses the focus
    keyboard = page.context.new_cdp_session(page)
    for letter, code in zip(
        "фкуәгдar1", ("KeyA", "KeyR", "KeyE", "Digit2", "KeyU", "KeyL", "KeyA", "KeyR", "Digit1"), strict=True
    ):
        keyboard.send("Input.dispatchKeyEvent", {"type": "keyDown", "key": letter, "code": code, "text": letter})
    expect(page.locator("form:visible [name=text]")).to_have_value("фкуәгдar1")
    page.get_by_role("button", name="Reject").dblclick()
    wait_until(lambda: rows(campaign, "SELECT FROM decisions"))
    page.reload()
    assert column(campaign, "SELECT status FROM crops ORDER BY id") == ["rejected", "review"]


def at_work(page):
    page.goto("/annotate")
    page.fill("#name", "First reader")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.wait_for_load_state()
    return int(page.input_value("[name=crop]")), int(page.get_attribute("#work", "data-next"))


def test_a_double_click_is_one_action(campaign, page):
    add_page(campaign, 6)
    at_work(page)
    for name in ("Skip", "Өшіру"):
        with page.expect_response("**/annotate"):
            page.get_by_role("button", name=name).dblclick()
    expect(page.locator("#record")).to_contain_text("sent 1")
    assert (len(rows(campaign, "SELECT FROM skips")), len(standing_answers(campaign))) == (1, 1)


def test_answers_outlast_a_stalled_link_and_a_reload_and_count_once(campaign, page):
    add_page(campaign, 4)
    first, second = at_work(page)

    is_stalled = True

    def lose_the_reply(route):
        if route.request.method != "POST" or not is_stalled:
            return route.continue_()
        with suppress(Error):  # the reload takes its request away
            route.fetch()
            route.abort()

    page.route("**/annotate", lose_the_reply)
    for text in ("бір", "екі"):
        page.keyboard.insert_text(text)
        page.keyboard.press("Enter")
    expect(page.locator("#stalled")).to_be_visible()
    expect(page.locator("#crop")).to_be_hidden()
    page.reload()
    is_stalled = False
    expect(page.locator("#record")).to_contain_text("sent 2")
    expect(page.locator("#crop")).to_be_visible()
    assert rows(campaign, "SELECT crop_id, text FROM answers ORDER BY id") == [(first, "бір"), (second, "екі")]


def test_on_a_phone_the_picture_and_the_letters_stay_above_the_keyboard(campaign, page):
    add_page(campaign, 2)
    page.set_viewport_size({"width": 360, "height": 300})  # what an open keyboard leaves
    at_work(page)
    for name in ("#crop", "[name=text]", ".keys", ".actions"):
        expect(page.locator(name)).to_be_in_viewport(ratio=1)
    keys = [key.bounding_box() for key in page.locator(".keys button").all()]
    assert (len({key["y"] for key in keys}), min(key["width"] for key in keys) > 30, keys[0]["y"] > 240) == (
        1,
        True,
        True,
    )


def test_the_printed_code_holds_the_invitation(campaign, page):
    connect_bot(campaign, COMMAND_LINE, TOKEN, "jazu_test_bot")
    page.goto("/invitation")
    page.emulate_media(media="print")
    picture = cv2.imdecode(np.frombuffer(page.locator(".invitation img").screenshot(), np.uint8), cv2.IMREAD_GRAYSCALE)
    link = f"https://t.me/jazu_test_bot?start={Access(campaign).invitation_key}"
    assert link in (
        detector.detectAndDecode(picture)[0] for detector in (cv2.QRCodeDetector(), cv2.QRCodeDetectorAruco())
    )


def test_axe_finds_nothing_serious_and_no_page_is_wider_than_a_phone(campaign, page):
    disputed(campaign, 2)
    label(campaign, {add_page(campaign, 3)[0]: "бір"})
    connect_bot(campaign, COMMAND_LINE, TOKEN, "jazu_test_bot")
    page.set_viewport_size({"width": 360, "height": 640})
    findings = {}
    page.get_by_role("button", name="Қазақша").click()  # its words are the longest
    expect(page.get_by_role("link", name="Шолу")).to_be_visible()
    for number, path in enumerate([*PAGES, "/nothing", "at work"]):
        page.emulate_media(color_scheme=("light", "dark")[number % 2])
        at_work(page) if path == "at work" else page.goto(path)
        findings[path] = serious_findings(page)
    assert {path: found for path, found in findings.items() if found} == {}
