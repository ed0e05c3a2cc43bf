"""A user's hands and eyes on the page."""

from playwright.sync_api import expect

LAPTOP, TASK_PANE = {"width": 1366, "height": 800}, {"width": 350, "height": 700}
PATIENCE = 120_000  # milliseconds, for a busy machine
expect.set_options(timeout=PATIENCE)


class Screens:
    def __init__(self, page, address):
        """Load the page, and wait until Python has started. `requests` lists any made later."""
        self.page, self.requests = page, []
        page.goto(address)
        expect(page.get_by_role("contentinfo")).to_contain_text("is running on this computer")
        page.context.on("request", lambda request: self.requests.append(request.url))

    def wait(self):
        self.page.locator("main[aria-busy=false]").wait_for()

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def press(self, name):
        self.button(name).click()
        self.wait()

    def choose(self, *files):
        self.button("Your books").click()
        with self.page.expect_file_chooser() as choosing:
            self.button("Choose files").click()
        choosing.value.set_files(files)
        self.wait()

    def pick(self, label, choice):
        self.page.get_by_label(label, exact=True).select_option(choice)
        self.wait()

    def give_figure(self, text):
        self.page.get_by_label("Your own figure").fill(text)
        self.page.keyboard.press("Enter")
        self.wait()

    def download(self, noun, folder):
        with self.page.expect_download() as downloading:
            self.press(f"Download the {noun}")
        path = folder / downloading.value.suggested_filename
        downloading.value.save_as(path)
        return path

    def text(self, selector):
        return self.page.locator(selector).first.inner_text().replace("\xa0", " ")

    @property
    def figure(self):
        return self.text("output")

    @property
    def answer(self):
        return self.text(".answer")

    @property
    def problem(self):
        return self.text("[role=alert]")
