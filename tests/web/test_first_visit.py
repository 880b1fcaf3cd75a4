"""The real `jazu` command, a real browser and the stand-in for Telegram."""

import re
import zipfile

from playwright.sync_api import expect

from jazu.images import encode_jpeg
from jazu.recognizer.synthetic.pages import example_pages
from tests.support.bot_api import TOKEN
from tests.support.commands import Jazu
from tests.support.people import Crowd
from tests.support.projects import true_texts
from tests.support.screens import serious_findings


def test_from_an_empty_project_to_a_transcript_with_no_command_but_run(tmp_path, api, open_tab):
    jazu, scan = Jazu(tmp_path / "project", api, has_token=False), next(iter(example_pages()))
    first_line, written = scan.lines[0], [word for line in scan.lines for word in line]
    with jazu.start("run") as running:
        page = open_tab(running.wait_for(r"http\S+/signin\S+")[0], viewport={"width": 1000, "height": 1600})
        page.get_by_role("link", name="Set up the campaign").click()
        page.get_by_label("Name of the campaign").fill("Хаттар")
        with page.expect_navigation():
            page.get_by_role("button", name="Go on").click()
        page.set_input_files("[type=file]", {"name": "хат.jpg", "mimeType": "", "buffer": encode_jpeg(scan.pixels)})
        expect(page.get_by_role("link", name="хат.jpg")).to_be_visible()

        page.goto("/")  # The guide is left, and taken up again.
        with page.expect_navigation():
            page.get_by_role("link", name="Go on with the set-up").click()
        sheet = page.locator("#sheet").bounding_box()
        bottom = max(word.box[1] + word.box[3] for word in first_line) * sheet["height"] / scan.pixels.shape[0]
        page.get_by_role("button", name="Leave out").click()
        page.mouse.move(sheet["x"] + 2, sheet["y"] + 2)
        page.mouse.down()
        page.mouse.move(sheet["x"] + sheet["width"] - 2, sheet["y"] + bottom, steps=3)
        page.mouse.up()
        page.get_by_role("button", name="give the pages to volunteers").click()

        page.get_by_label("The bot's token").fill(TOKEN)
        page.get_by_role("button", name="Check and connect").click()
        expect(page.get_by_text("@jazu_test_bot is connected")).to_be_visible()
        page.get_by_role("button", name="Go on").click()
        invitation = page.get_by_role("link", name="https://t.me/jazu_test_bot").inner_text()
        page.get_by_role("button", name="Finish").click()
        expect(page.locator("#next")).to_contain_text("wait for volunteers")

        truth = true_texts(jazu.project, {"хат.jpg": [(word.box, word.text) for word in written]})
        crowd = Crowd(api, 4, truth.get)
        for person in crowd.people.values():
            person.say(f"/start {invitation.partition('=')[2]}")
        crowd.start()
        assert crowd.wait(120)

        wanted = written[-1].text
        page.get_by_role("link", name="Search").click()
        page.get_by_role("searchbox").fill(wanted.upper())
        page.keyboard.press("Enter")
        with page.expect_navigation():
            page.locator(".hit").last.click()
        page.locator("#transcript a").first.hover()
        first_crop = page.locator("#transcript a").first.get_attribute("data-crop")
        expect(page.locator("rect.pointed")).to_have_attribute("data-crop", first_crop)
        page.locator("#transcript a").first.click()
        assert serious_findings(page) == []
        page.keyboard.insert_text("Түзетілді")
        page.keyboard.press("Enter")
        expect(page.locator("#transcript a").first).to_have_text("Түзетілді")

        page.get_by_role("link", name="Export").click()
        page.get_by_label("A transcript of each page").check()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download").click()
        with zipfile.ZipFile(download.value.path()) as archive:
            words = archive.read("хат.txt").decode().split()
        assert not re.search(f"Traceback|{TOKEN.partition(':')[2]}", running.output), running.output
    assert words == ["Түзетілді", *(word.text for word in written[len(first_line) + 1 :])]


def test_the_demo_leads_to_a_real_project_at_the_same_address(tmp_path, open_tab):
    jazu = Jazu(tmp_path / "real")
    with jazu.start("demo") as running:
        page = open_tab(running.wait_for(r"http\S+/signin\S+")[0])
        page.route("**/leaving_demo.js", lambda slow: (page.wait_for_timeout(1500), slow.fallback()))
        page.get_by_role("button", name="Start a real project").click()
        expect(page.get_by_label("Name of the campaign")).to_be_visible()
        expect(page.get_by_text("This is a demo")).to_have_count(0)
        page.goto("/documents")
        expect(page.get_by_text("No page has been cut yet")).to_be_visible()
        assert (running.interrupt(), "Traceback" in running.output) == (0, False)
    assert (tmp_path / "real/postgres/data").is_dir()
