import json
import zipfile

from playwright.sync_api import expect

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

expect.set_options(timeout=120_000)


def test_uploads_are_cut_or_refused_with_a_cause(campaign, page):
    expect(page.get_by_role("heading", name="This project has no pages yet")).to_be_visible()
    page.get_by_role("link", name="Upload scans").click()
    page.wait_for_load_state()
    page.get_by_label("Hold the pages").check()
    files = {"<i>бет.jpg": example_scan(), "torn.jpg": example_scan()[:3000]}
    page.set_input_files("[type=file]", [{"name": n, "mimeType": "image/jpeg", "buffer": b} for n, b in files.items()])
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
    page.keyboard.type("ae")
    page.keyboard.insert_text("Мектеп")
    page.keyboard.type("\nr")
    wait_until(lambda: explain(campaign, crops[2]).status == "rejected")
    page.keyboard.press("u")
    expect(page.locator(f"[data-crop='{crops[2]}']")).to_be_visible()
    page.keyboard.type("2a")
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
    asked = rows(campaign, "SELECT box, replaces FROM crops WHERE readers_wanted = 2 ORDER BY box")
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
    assert rows(campaign, "SELECT box, readers_wanted FROM crops WHERE id = 2") == [([30, 300, 100, 30], 2)]
    assert rows(campaign, "SELECT set_aside FROM pages") == [([[30, 400, 100, 30]],)]
