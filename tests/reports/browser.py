"""Headless Chromium, as a reader of the page."""

import json
import os
import shutil

import pytest

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--enable-unsafe-swiftshader",  # WebGL with no GPU
    "--disable-dev-shm-usage",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1400,1000",
)


def start():
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in FLAGS:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return Browser(webdriver.Chrome(options, webdriver.ChromeService(driver)))


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path):
        self.errors()
        self.requests()
        self.driver.get(path.as_uri())
        self.wait("#trouble[hidden]")

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def wait(self, selector):
        from selenium.webdriver.support.wait import WebDriverWait

        return WebDriverWait(self.driver, 60, 0.05).until(lambda _: self.all(selector), selector)[0]

    def drawn(self):
        return self.wait('#view[aria-busy="false"]')

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)"
        return self.driver.execute_script(script, selector)

    def choose(self, selector, words):
        next(option for option in self.all(f"{selector} option") if option.text.startswith(words)).click()

    def middle_of_colour(self, element, colour):
        """Where a colour is on the screen, in pixels from the middle of an element."""
        script = """const [png, colour, done] = arguments, image = new Image();
            image.onload = () => {
              const { width, height } = image, context = new OffscreenCanvas(width, height).getContext("2d");
              context.drawImage(image, 0, 0);
              const { data } = context.getImageData(0, 0, width, height - 40), found = [];
              for (let at = 0; at < data.length / 4; at++) {
                if (colour.every((value, n) => Math.abs(data[4 * at + n] - value) < 25)) {
                  found.push([(at % width) - width / 2, Math.floor(at / width) - height / 2]);
                }
              }
              done(found);
            };
            image.src = `data:image/png;base64,${png}`;"""
        found = self.driver.execute_async_script(script, element.screenshot_as_base64, colour)
        return [round((min(values) + max(values)) / 2) for values in zip(*found, strict=True)]

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]

    def requests(self):
        events = (json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance"))
        urls = (event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent")
        return [url for url in urls if not url.startswith(("data:", "chrome"))]
