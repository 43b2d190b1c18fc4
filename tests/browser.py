"""Chromium, driven through the few calls of the WebDriver protocol that the tests need."""

import base64
import json
import os
import re
import subprocess
from contextlib import contextmanager
from urllib.request import ProxyHandler, Request, build_opener

from support import needs_tool, wait_for

ENTER, TAB = "\ue007", "\ue004"
END, HOME, RIGHT = "\ue010", "\ue011", "\ue014"
_FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def _call(method, url, body=None):
    data = None if body is None else json.dumps(body).encode()
    request = Request(url, data, {"Content-Type": "application/json"}, method=method)
    with build_opener(ProxyHandler({})).open(request, timeout=300) as response:
        return json.load(response)["value"]


class Browser:
    def __init__(self, session):
        self._session = session

    def _post(self, path, **body):
        return _call("POST", f"{self._session}/{path}", body)

    def devtools(self, command, **params):
        return self._post("goog/cdp/execute", cmd=command, params=params)

    def open(self, path, width=1280, height=900):
        """The logs then hold only what this page does."""
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.devtools("Emulation.setDeviceMetricsOverride", **screen)
        self._post("url", url="about:blank")
        self.requests()
        self.console()
        self._post("url", url=path.resolve().as_uri())

    def value(self, expression):
        return self._post("execute/sync", script=f"return {expression}", args=[])

    def texts(self, selector):
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.value(f"{found}.map(element => element.textContent.trim())")

    def _element(self, selector):
        (identity,) = self._post("element", using="css selector", value=selector).values()
        return f"element/{identity}"

    def click(self, selector):
        self._post(f"{self._element(selector)}/click")

    def press(self, *keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self._post("actions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])

    def console(self):
        return [entry["message"] for entry in self._post("se/log", type="browser")]

    def requests(self):
        """The addresses asked for since the last call, less data that a page holds in itself."""
        entries = self._post("se/log", type="performance")
        events = [json.loads(entry["message"])["message"] for entry in entries]
        sent = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
        return [url for each in sent if not (url := each["request"]["url"]).startswith("data:")]

    def pdf(self):
        """The page as printed on A4."""
        printed = self.devtools("Page.printToPDF", paperWidth=8.27, paperHeight=11.69)
        return base64.b64decode(printed["data"])


@contextmanager
def chromium(folder):
    """`folder` takes the browser's profile and the driver's log."""
    binary, driver, log = needs_tool("chromium"), needs_tool("chromedriver"), folder / "driver.log"
    flags = [*_FLAGS, f"--user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it.
    wanted = {
        "goog:chromeOptions": {"binary": binary, "args": flags},
        "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"},
    }
    with log.open("w") as output, subprocess.Popen([driver, "--port=0"], stdout=output) as process:
        try:
            port = wait_for(lambda: re.search(r"successfully on port (\d+)\.", log.read_text()))[1]
            sessions = f"http://127.0.0.1:{port}/session"
            started = _call("POST", sessions, {"capabilities": {"alwaysMatch": wanted}})
            session = f"{sessions}/{started['sessionId']}"
            try:
                yield Browser(session)
            finally:
                _call("DELETE", session)
        finally:
            process.terminate()
