"""The page as a user works it."""

import re

from playwright.sync_api import expect

PATIENCE_MILLISECONDS = 60_000


class Tab:
    """Collects faults: console errors (CSP reports are such), alerts and requests to elsewhere."""

    def __init__(self, page):
        self.page = page
        self.expected_failures = []
        """Parts of the lines that Chromium logs for requests that a test means to fail."""
        self.requests = []
        self._urls = []
        self._faults = []
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: self._faults.append(error.stack))
        page.on("dialog", self._on_dialog)
        page.on("request", self._on_request)

    def visit(self, service, *, width=1280, color_scheme="light"):
        self._urls.append(f"{service.url}/")
        self.requests.clear()
        self.page.context.set_offline(False)
        self.page.set_viewport_size({"width": width, "height": 740})
        self.page.emulate_media(color_scheme=color_scheme)
        self.page.goto(service.url)

    def take_faults(self):
        if self.page.locator("img:not(.brand img)").count():
            self._faults.append("a label became an element")
        faults = [it for it in self._faults if not any(s in it for s in self.expected_failures)]
        self._faults, self.expected_failures = [], []
        return faults

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def choose(self, name):
        self.page.get_by_role("radio", name=name, exact=True).check()

    def paste(self, text):
        self.choose("Paste")
        self.page.get_by_label("Graph text").fill(text)

    def drop(self, name, text):
        transfer = self.page.evaluate_handle(
            """([name, text]) => {
                const transfer = new DataTransfer();
                transfer.items.add(new File([text], name));
                return transfer;
            }""",
            [name, text],
        )
        self.page.dispatch_event("main", "drop", {"dataTransfer": transfer})

    def example(self, kind, size):
        self.choose("Example")
        self.page.get_by_label("Kind").select_option(label=kind)
        self.page.locator("#example-size").fill(str(size))

    def fill(self, **options):
        for name, value in options.items():
            field = self.page.locator(f"#request [name={name}]")
            if field.evaluate("it => it.closest('details')?.open === false"):
                self.page.locator("details", has=self.page.locator(f"[name={name}]")).locator(
                    "summary"
                ).click()
            is_select = field.evaluate("it => it.tagName") == "SELECT"
            (field.select_option if is_select else field.fill)(str(value))

    def run(self, operation="Solve", **options):
        self.choose(operation)
        self.fill(**options)
        self.page.locator("#run").click()

    def open_job(self, job_id):
        self.page.goto(f"{self._urls[-1]}#/jobs/{job_id}")

    @property
    def job_id(self):
        self.page.wait_for_url(re.compile("#/jobs/"))
        return self.page.url.rpartition("/")[2]

    def expect_status(self, text):
        expect(self.page.get_by_role("status")).to_have_text(text)

    def tile(self, name):
        return self.page.locator(f".tiles dt:text-is('{name}') + dd")

    def marked_vertices(self, count):
        titles = self.page.locator(".vertex.chosen title")
        expect(titles).to_have_count(count)
        return set(titles.all_text_contents())

    def download(self, name):
        with self.page.expect_download() as started:
            self.button(name).click()
        return started.value.path()

    def code(self, language):
        self.choose(language)
        return self.page.locator("pre").text_content()

    def _on_console(self, message):
        if message.type == "error":
            self._faults.append(message.text)

    def _on_dialog(self, dialog):
        if dialog.type != "confirm":
            self._faults.append(f"{dialog.type}: {dialog.message}")
        dialog.accept()

    def _on_request(self, request):
        self.requests.append(request.url)
        if not request.url.removeprefix("blob:").startswith(tuple(self._urls)):
            self._faults.append(f"a request to {request.url}")
