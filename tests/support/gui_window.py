"""Uses the page of `erpmeter gui` by what a person sees of it."""

from playwright.sync_api import expect

from browser import Tab


class Window(Tab):
    def __init__(self, page, server):
        super().__init__(page)
        self.server = server
        page.goto(server.address)
        expect(page.locator("#summary")).not_to_have_text("Loading…")

    def front(self):
        dialogs = self.page.locator("dialog")
        return dialogs.last if dialogs.count() > 0 else self.page.locator("main:visible")

    def go(self, tab):
        self.page.get_by_role("navigation").get_by_role("button", name=tab).click()

    def push(self, *names):
        """One that ends in … opens a dialog."""
        for name in names:
            self.front().get_by_role("button", name=name, exact=True).click()
            if "…" in name and name not in ("Jackknife…", "Figure…"):
                self.page.wait_for_selector("dialog")

    def answer(self, name):
        dialog = self.page.locator("dialog").last
        dialog.wait_for()
        element = dialog.element_handle()
        dialog.get_by_role("button", name=name).first.click()
        self.page.wait_for_function("(dialog) => !dialog.isConnected", arg=element)

    def field(self, option):
        return self.page.locator(f'main:visible [data-option="{option}"]')

    def box(self, option, which=0):
        return self.field(option).locator("input, select, textarea").nth(which)

    def unfold(self, title):
        self.front().locator("summary", has_text=title).click()

    def pick(self, label, *items):
        self.push(f"Pick… {label}")
        for item in items:
            self.front().get_by_label(item, exact=True).check()
        self.answer("OK")

    def save(self, button, kind=None):
        self.push(button)
        if kind:
            self.front().get_by_label("Type").select_option(label=kind)
        self.answer("Save")

    def sees(self, text, where="main:visible"):
        expect(self.page.locator(where)).to_contain_text(text)

    def settle(self, part="#live"):
        self.page.wait_for_selector(f'{part}[aria-busy="false"]')

    def add_step(self, title):
        self.push("Add a step…")
        self.answer(title)
        self.sees(title, "#step-title")
        self.settle("#preview")

    def rows(self, head):
        """Of the table in the preview that has this column."""
        self.settle("#preview")
        table = self.page.locator("#preview table", has=self.page.locator(f'th:text-is("{head}")'))
        return [row.locator("td").all_text_contents() for row in table.locator("tbody tr").all()]

    def drag(self, from_ms, to_ms):
        figure = self.page.locator("#live-waveforms").bounding_box()
        ms_at = self.scale("#live-waveforms", "x")
        start, end = (figure["x"] + (ms_at - time).roots[0] for time in (from_ms, to_ms))
        height = figure["y"] + 0.25 * figure["height"]
        self.page.mouse.move(start, height)
        self.page.mouse.down()
        self.page.mouse.move(end, height, steps=3)
        self.page.mouse.up()
        self.settle()
