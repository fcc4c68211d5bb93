"""Calc in a real window on a display of its own, worked with the mouse."""

import shutil
import subprocess
import time
from contextlib import contextmanager

from tests.libreoffice import Calc, private_office
from tests.shared import require

WAIT_SECONDS = 90
SCREEN = "1000x640x24"


def eventually(look):
    """What `look` gives, as soon as that is anything."""
    deadline = time.monotonic() + WAIT_SECONDS
    while not (seen := look()):
        assert time.monotonic() < deadline, f"nothing came in {WAIT_SECONDS} seconds"
        time.sleep(0.05)
    return seen


class Window(Calc):
    def __init__(self, office):
        super().__init__(extension=True, office=office, headless=False)
        self.environment = office.environment

    def ask(self, action, *arguments):
        if action == "quit":
            return super().ask(action)
        reply = super().ask("between_events", action, *arguments)
        assert "failure" not in reply, reply["failure"]
        return reply["result"]

    def show(self, url, cell=None):
        self.ask("open", url, False)
        if cell:
            self.ask("select", cell)

    def xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        subprocess.run(command, env=self.environment, check=True, timeout=WAIT_SECONDS)

    def focus(self):
        """No window manager does this, and a click that moves the focus closes the menu that it opens."""
        handle = self.ask("window_handle")
        self.xdotool("windowmap", "--sync", handle, "windowfocus", "--sync", handle)
        eventually(lambda: self.ask("has_focus"))

    def type(self, text):
        self.focus()
        self.xdotool("type", text)

    def press(self, *keys):
        self.xdotool("key", *keys)

    def click(self, *labels):
        """Click the button, or the menus and then the entry, with these labels."""
        if labels[1:]:
            self.click(*labels[:-1])
        self.xdotool("mousemove", *eventually(lambda: self.ask("widget", *labels)), "click", 1)

    def click_menu(self, *labels):
        self.focus()
        self.click("Actuarial", *labels)

    def message(self):
        """The title and text of the message box that comes, which is then closed."""
        shown = eventually(lambda: self.ask("message"))
        self.click("OK")
        eventually(lambda: not self.ask("message"))
        return shown

    def choose(self, *labels):
        """Click an entry of the Actuarial menu: the text of its message."""
        self.click_menu(*labels)
        title, text = self.message()
        assert title == "Actuarial"
        return text


@contextmanager
def calc_window(folder, **variables):
    require(shutil.which("Xvfb") and shutil.which("xdotool"), "Xvfb or xdotool")
    # With -displayfd the server takes a free display, and prints its number once it is ready.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            display = f":{int(server.stdout.readline())}"
            office = private_office(folder, DISPLAY=display, SAL_USE_VCLPLUGIN="gen", **variables)
            with Window(office) as window:
                yield window
        finally:
            server.terminate()
