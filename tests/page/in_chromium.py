#!/usr/bin/env python3
"""The guide's page in a real browser, at a phone's size. Run it through scripts/test-page."""

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from playwright.sync_api import expect, sync_playwright  # type: ignore[import-not-found]

TOKEN = "a&b=c/0123456789abcdef"
TOUR = """
[[chapter]]
name = "<img src=x onerror=alert(1)>"
seconds = 600
caption = "<b>bold</b>"

[[chapter]]
name = "Second"
seconds = 600
"""
# Only a failing test waits this long, in milliseconds.
PATIENCE = 120_000


class GuidePage(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "tour.toml").write_text(TOUR, encoding="utf-8")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.browser = self.enterContext(sync_playwright()).chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu", "--disable-quic"]
        )
        self.addCleanup(self.browser.close)
        self.faults: list[str] = []
        expect.set_options(timeout=PATIENCE)

    def start(self, *settings: str) -> "subprocess.Popen[bytes]":
        remote = ["remote.enabled=true", f"remote.address={self.address}", f"remote.token={TOKEN}"]
        sets = [word for each in [*remote, "kiosk.records=.", *settings] for word in ("--set", each)]
        (self.folder / "stats.json").unlink(missing_ok=True)
        program = subprocess.Popen(
            [os.environ["KERRSCOPE"], "--display", "desktop", "--stats", "stats.json", *sets], cwd=self.folder
        )
        self.addCleanup(program.wait)
        self.addCleanup(program.terminate)
        stats = self.folder / "stats.json"
        while not (stats.exists() and json.loads(stats.read_text(encoding="utf-8"))["remote_address"]):
            self.assertIsNone(program.poll())
            time.sleep(0.1)
        return program

    def start_plain(self, *settings: str) -> "subprocess.Popen[bytes]":
        plain = ["sky.map=none", "stars.catalog=none", "disc.enabled=false", "sound.enabled=false"]
        return self.start(*plain, "tour.file=tour.toml", "quality.scale=0.2", *settings)

    def note_if_foreign(self, url: str) -> None:
        if not url.startswith((f"http://{self.address}/", "blob:", "data:")):
            self.faults.append(url)

    def open_phone(self, status: str = "Running") -> Any:
        size = {"width": 390, "height": 844}
        page = self.browser.new_page(viewport=size, device_scale_factor=2, is_mobile=True, has_touch=True)
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        page.on("request", lambda request: self.note_if_foreign(request.url))
        page.goto(f"http://{self.address}/?token=a%26b%3Dc%2F0123456789abcdef")
        expect(page.locator("#status")).to_have_text(status)
        return page

    def test_two_phones_steer_the_show_keep_in_step_and_reconnect(self) -> None:
        program = self.start_plain()
        first, second = self.open_phone(), self.open_phone()
        self.assertEqual(first.evaluate("document.documentElement.scrollWidth"), 390)
        expect(first.locator("#preview")).to_have_js_property("naturalWidth", 400)

        slider = first.locator("#eye-distance")
        with first.expect_response("**/api/set") as answer:
            slider.tap(position={"x": 0.7 * slider.bounding_box()["width"], "y": 30})
        # The answer comes from the very frame that took the change, in which the eyes begin to part.
        state = answer.value.json()
        self.assertGreater(state["eye_distance"], 0.4)
        # The slider ends at 3.5 M, where more would look the same, and is logarithmic.
        self.assertAlmostEqual(state["settings"]["stereo.eye_distance"], 1.0, delta=0.25)
        print(f"\nthe slider's request was answered in {answer.value.request.timing['responseEnd']:.0f} ms")
        expect(second.locator("#gauge")).to_contain_text("million km")
        expect(second.locator("#gauge")).not_to_contain_text("2.5 million km")

        second.select_option("#chapter", "1")
        expect(first.locator("#caption")).to_have_text("<b>bold</b>")
        expect(first.locator("#chapter option:checked")).to_have_text("<img src=x onerror=alert(1)>")
        first.tap("text=What is inside?")
        expect(second.locator("#caption")).to_contain_text("flash of light")
        expect(second.locator("[data-action=ask_inside]")).to_have_attribute("aria-pressed", "true")
        first.tap("[data-action=next_chapter]")
        expect(second.locator("#caption")).to_have_text("<b>bold</b>")
        first.locator("#tour-time").fill("610")
        expect(second.locator("#chapter")).to_have_value("2")
        first.select_option("#language", "ja")
        expect(second.locator("#language")).to_have_value("ja")
        first.tap("#mute")
        expect(second.locator("#mute")).to_have_attribute("aria-pressed", "true")
        first.tap("text=Back to safety")
        expect(second.locator("#chapter")).to_have_value("")

        for page in first, second:
            page.tap("#more > summary")
            page.tap("#more summary:text-is('Disc')")
        first.fill("[name='disc.outer']", "35")
        first.keyboard.press("Enter")
        expect(second.locator("[name='disc.outer']")).to_have_value("35")
        second.fill("[name='disc.beaming']", "7")
        second.keyboard.press("Enter")
        expect(second.locator("#refusal")).to_contain_text("out of range")
        expect(second.locator("[name='disc.beaming']")).to_have_value("1")

        second.focus("[name='disc.enabled']")
        second.keyboard.press("ArrowDown")
        first.fill("[name='disc.outer']", "36")
        first.keyboard.press("Enter")
        expect(second.locator("[name='disc.outer']")).to_have_value("36")
        expect(first.locator("[name='disc.enabled']")).to_have_value("false")
        second.keyboard.press("Enter")
        expect(first.locator("[name='disc.enabled']")).to_have_value("true")

        program.kill()
        expect(first.locator("#status")).to_contain_text("Trying again")
        program = self.start_plain()
        expect(first.locator("#mute")).to_have_attribute("aria-pressed", "false")
        first.tap("#looks >> text=M87*")
        expect(first.locator("#looks >> text=M87*")).to_have_attribute("aria-pressed", "true")
        first.tap("#looks >> text=Wormhole")
        expect(first.locator("#spin")).to_be_hidden()
        expect(first.locator("#distance-value")).to_have_text("16 M")
        with first.expect_response("**/api/set") as answer:
            first.tap("#distance", position={"x": 20, "y": 20})
        self.assertLess(answer.value.json()["settings"]["camera.radius"], -20)
        first.tap("#looks >> text=Neutron star")
        first.tap("#gravity-off")
        expect(first.locator("#gravity-off")).to_have_attribute("aria-pressed", "true")
        self.assertEqual(self.faults, [])

        if picture := os.environ.get("PAGE_PICTURE"):
            program.terminate()
            program.wait()
            self.take_picture(picture)

    def swipe(self, page: Any, slider: str, across: int, down: int) -> None:
        """Puts a finger on the slider, far from its thumb, and moves it by so many pixels."""
        page.locator(slider).scroll_into_view_if_needed()
        box, device = page.locator(slider).bounding_box(), page.context.new_cdp_session(page)
        x, y = box["x"] + 0.85 * box["width"], box["y"] + box["height"] / 2
        for step in range(11):
            finger = {"x": x + across * step / 10, "y": y + down * step / 10}
            kind = "touchMove" if step else "touchStart"
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def test_only_what_the_guide_means_is_sent_and_only_what_is_so_is_shown(self) -> None:
        program = self.start_plain("kiosk.enabled=true", "lens.model=schwarzschild", "hole.spin=0.5")
        page, sent = self.open_phone("Waiting for a visitor"), []
        page.on("request", lambda request: sent.append(request.post_data_json))
        expect(page.locator("#spin-value")).to_have_text("0.000")

        self.swipe(page, "#eye-distance", 4, -150)
        page.wait_for_function("() => scrollY > 50")
        page.focus("#chapter")
        page.keyboard.press("ArrowDown")
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        expect(page.locator("#chapter-go")).to_be_hidden()
        page.focus("#volume")
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#volume")).to_have_attribute("aria-valuetext", "95%")
        self.assertEqual(
            list(filter(None, sent)), [{"action": "chapter", "value": 2}, {"sound.volume": 0.95}]
        )

        self.swipe(page, "#distance", -90, 5)
        expect(page.locator("#visit-changes")).to_have_text(
            "Changed for the next visitor only: distance, volume."
        )
        page.tap("text=Opening view")
        expect(page.locator("#distance-value")).to_have_text("33 M")
        page.tap("text=Keep for every visitor")
        expect(page.locator("#visit")).to_be_hidden()
        page.tap("text=Start tour")
        expect(page.locator("#caption")).to_have_text("<b>bold</b>")

        page.evaluate("document.documentElement.style.fontSize = '200%'")
        overflowing = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.outerHTML)"
        self.assertEqual(page.eval_on_selector_all("html, section, button, p", overflowing), [])

        expect(page.locator("#stale")).to_be_hidden()
        page.locator("#health").scroll_into_view_if_needed()
        program.send_signal(signal.SIGSTOP)
        self.addCleanup(program.send_signal, signal.SIGCONT)
        expect(page.locator("#status")).to_contain_text("No answer")
        expect(page.locator("#status")).to_be_in_viewport()
        expect(page.locator("#stale")).to_be_visible()
        program.send_signal(signal.SIGCONT)

        page.goto(f"http://{self.address}/?token=old")
        expect(page.locator("h1")).to_have_text("This link no longer works")
        self.assertEqual(page.evaluate("innerWidth"), 390)
        self.assertEqual(self.faults, [])

    def test_the_guide_pauses_gives_access_reads_the_day_and_opens_for_an_evening(self) -> None:
        hours = [0] * 10 + [1, 4] + [0] * 12
        details = f"by_hour = {hours}\nby_length = [0, 0, 5, 0, 0]\nseconds = 1000.0\nfinished_tour = 4"
        days = [date.today() + timedelta(days) for days in (0, 1)]
        tables = [f"[details.{day}]\n{details}\nlanguages.de = 5\n" for day in days]
        visits = "".join(["version = 2\n", *tables, "[visits]\n", *(f"{day} = 5\n" for day in days)])
        (self.folder / "visits.toml").write_text(visits, encoding="utf-8")
        settings = ["kiosk.enabled=true", "hours.usual=closed"]
        program = self.start_plain(*settings)
        page = self.open_phone("Closed")
        expect(page.locator("#today dd")).to_have_text(["5", "4", "3:20 min", "Deutsch 5", "0:00 min"])
        expect(page.locator("#hours dt")).to_have_text(["10:00", "11:00"])
        page.tap("text=Open for the evening")
        expect(page.locator("#status")).to_have_text("Waiting for a visitor")
        program.terminate()
        program.wait()
        self.start_plain(*settings)
        page = self.open_phone("Waiting for a visitor")

        for name in "Calm", "Larger captions", "Described":
            page.tap(f"#access >> text={name}")
            expect(page.locator(f"#access >> text={name}")).to_have_attribute("aria-pressed", "true")
        expect(page.locator("#visit-changes")).to_contain_text("next visitor only: calm, captions' size")
        page.tap("text=Start tour")
        expect(page.locator("#caption")).to_contain_text("black circle")
        page.tap("#pause")
        expect(page.locator("#status")).to_have_text("Paused")
        page.tap("[data-action=next_chapter]")
        expect(page.locator("#chapter")).to_have_value("2")
        page.tap("#pause:text-is('Resume')")
        expect(page.locator("#pause")).to_have_text("Pause")
        self.assertEqual(self.faults, [])

        with page.expect_event("dialog") as asked:
            page.evaluate("setTimeout(() => document.getElementById('close').click())")
        asked.value.accept()
        expect(page.locator("#status")).to_have_text("Closed")

    def take_picture(self, path: str) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.start("tour.autostart=true", "stereo.eye_distance=3")
        page = self.open_phone()
        expect(page.locator("#caption")).to_contain_text("Sagittarius")
        page.screenshot(path=path, full_page=True)


if __name__ == "__main__":
    unittest.main()
