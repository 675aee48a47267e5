"""Chromium and Firefox, behind the few actions that a reader has.

Playwright cannot drive a Firefox that it did not build, so that one is spoken to in WebDriver BiDi.
"""

import asyncio
import itertools
import json
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest

HEIGHT = 800
OFFLINE = """
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("app.normandy.enabled", false);
user_pref("app.shield.optoutstudies.enabled", false);
user_pref("nimbus.rollouts.enabled", false);
user_pref("services.settings.server", "data:,#remote-settings-dummy/v1");
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
"""
KEYS = {"Tab": "\ue004", "Enter": "\ue006", "Shift": "\ue008", "Escape": "\ue00c"}


class Browser:
    def all(self, selector, what="innerText"):
        return self.ask(f"[...document.querySelectorAll({json.dumps(selector)})].map((each) => each.{what})")

    def one(self, selector, what="innerText"):
        (found,) = self.all(selector, what)
        return found

    def box(self, selector):
        return self.one(selector, "getBoundingClientRect().toJSON()")

    def settle(self):
        self.ask("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(0))))")

    def click(self, selector):
        # Twice, since what comes into view is typeset and grows.
        for _ in range(2):
            self.one(selector, "scrollIntoView({block: 'nearest', inline: 'nearest'}) ?? 0")
            self.settle()
        box = self.box(selector)
        self.click_at(round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2))
        self.settle()


class Chromium(Browser):
    def __init__(self, page):
        self.page = page

    def open(self, path, width):
        self.page.set_viewport_size({"width": width, "height": HEIGHT})
        self.page.goto(path.as_uri())

    def ask(self, expression):
        return self.page.evaluate(expression)

    def click_at(self, x, y):
        self.page.mouse.click(x, y)

    def press(self, keys):
        self.page.keyboard.press(keys)


class Firefox(Browser):
    def __init__(self, loop, socket):
        self.loop, self.socket, self.numbers = loop, socket, itertools.count()
        self.send("session.new", capabilities={})
        self.context = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        async def exchange(number):
            await self.socket.write_message(json.dumps({"id": number, "method": method, "params": params}))
            while (answer := json.loads(await self.socket.read_message())).get("id") != number:
                pass
            return answer

        answer = self.loop.run(asyncio.wait_for(exchange(next(self.numbers)), 120))
        assert answer["type"] == "success", answer
        return answer["result"]

    def open(self, path, width):
        size = {"width": width, "height": HEIGHT}
        self.send("browsingContext.setViewport", context=self.context, viewport=size)
        self.send("browsingContext.navigate", context=self.context, url=path.as_uri(), wait="complete")

    def ask(self, expression):
        script = f"Promise.resolve({expression}).then(JSON.stringify)"
        answer = self.send(
            "script.evaluate", expression=script, target={"context": self.context}, awaitPromise=True
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def act(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self.send("input.performActions", context=self.context, actions=[source])

    def click_at(self, x, y):
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self.act("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])

    def press(self, keys):
        values = [KEYS[key] for key in keys.split("+")]
        self.act("key", [{"type": kind, "value": value} for kind in ("keyDown", "keyUp") for value in values])


@contextmanager
def chromium(program, _folder):
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        yield Chromium(driver.chromium.launch(executable_path=program).new_page(offline=True))


@contextmanager
def firefox(program, folder):
    websocket = pytest.importorskip("tornado.websocket")
    (folder / "user.js").write_text(OFFLINE)
    command = [program, "--headless", "--no-remote", "--profile", folder, "--remote-debugging-port", "0"]

    async def connect(address):
        return await websocket.websocket_connect(f"{address}/session")

    # Without the second, a release build takes no notice of the settings server above.
    environment = {"HOME": folder, "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    log = folder / "log"
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=output, env=environment) as process,
        asyncio.Runner() as loop,
    ):
        try:
            while not (address := re.search(r"(ws://\S+)\n", log.read_text())):
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            socket = loop.run(connect(address[1]))
            yield Firefox(loop, socket)
            socket.close()
        finally:
            process.terminate()


@pytest.fixture(scope="module", params=[("chromium", chromium), ("firefox-esr", firefox)], ids=lambda p: p[0])
def browser(request, tmp_path_factory):
    name, start = request.param
    if not (program := shutil.which(name)):
        pytest.skip(f"{name} is not installed")
    with start(program, tmp_path_factory.mktemp(name)) as started:
        yield started
