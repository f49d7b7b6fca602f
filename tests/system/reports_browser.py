"""Uses the HTML report in headless Chromium, offline."""

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright
from reports_support import (
    HOSTILE_COMMENT,
    HOSTILE_NAME,
    HOSTILE_PATH,
    cognate,
    spelled,
    write_hostile_sources,
    write_many_groups,
)


@contextlib.contextmanager
def opened(browser: Browser, *arguments: str, fragment: str = "") -> Iterator[Page]:
    """A command's report. It must log nothing, throw nothing and ask for nothing but itself."""
    cognate(*arguments, "--format", "html", "-o", "report.html")
    address = Path("report.html").resolve().as_uri()
    page = browser.new_page(offline=True, color_scheme="light")
    events: list[str] = []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error.message))
    page.on("dialog", lambda dialog: events.append(dialog.message))
    page.goto(address + fragment)
    yield page
    assert events == [address], events
    page.close()


def check_search_and_diff(browser: Browser) -> None:
    with opened(browser, "run", "shop") as page:
        expect(page.locator("#figures")).to_contain_text("3 pairs")
        expect(page.locator("summary")).to_have_count(3)
        expect(page.locator("#histogram i")).to_have_count(3)

        page.keyboard.press("/")
        page.keyboard.type("quotes ESTIM")
        expect(page.get_by_role("status")).to_have_text("1 of 3 groups")
        page.keyboard.press("Enter")
        page.keyboard.press("Enter")
        expect(page.locator(".verdict")).to_have_text("85% similar, type 3 · 3 lines differ")
        expect(page.locator(".left mark")).to_have_text(["estimate", ", BigDecimal discount", "HALF_UP"])
        expect(page.locator(".right mark")).to_have_text(["total", "HALF_EVEN"])
        expect(page.locator(".diff .k").first).to_have_text("public")
        added = page.locator(".diff > div:has(.absent)")
        expect(added.locator("> *")).to_have_text(["17", "sum = sum.subtract(discount);", "", ""])
        page.get_by_label("shop/billing/Quotes.java:9 on the right").check()
        expect(page.locator(".verdict")).to_have_text("No line differs")
        page.keyboard.press("Escape")
        expect(page.locator(".diff")).to_be_hidden()

        page.fill("#search", "absent")
        expect(page.locator("#groups")).to_have_text("No group matches.")
        page.fill("#search", "")
        page.select_option("#sort", "name")
        expect(page.locator("summary b")).to_contain_text(["escape", "order_queue_grow", "total"])
        page.locator("summary").first.focus()
        page.keyboard.type("jjk")
        expect(page.locator("summary").nth(1)).to_be_focused()
        page.select_option("#type", "1")
        expect(page.locator("summary b")).to_have_text(["escape"])
        page.select_option("#type", "0")
        page.get_by_label("of native/queue.c has a clone within").click()
        expect(page.locator("summary b")).to_have_text(["order_queue_grow, refund_queue_grow"])

        light, dark = "rgb(245, 246, 249)", "rgb(14, 17, 23)"
        expect(page.locator("body")).to_have_css("background-color", light)
        page.emulate_media(color_scheme="dark")
        expect(page.locator("body")).to_have_css("background-color", dark)
        page.click("#theme")
        expect(page.locator("body")).to_have_css("background-color", light)


def check_hostile_text(browser: Browser) -> None:
    write_hostile_sources()
    with opened(browser, "run", "=cmd", fragment="#group-1") as page:
        expect(page.locator("summary b")).to_have_text(HOSTILE_NAME)
        expect(page.locator(".heads .left")).to_have_text(f"{spelled(HOSTILE_PATH)}:2")
        expect(page.locator("code.left").nth(1)).to_have_text(spelled(HOSTILE_COMMENT))
        expect(page.locator("img")).to_have_count(0)
        expect(page.locator("script")).to_have_count(2)


def check_changed_source(browser: Browser) -> None:
    cognate("run", "shop")
    quotes = Path("shop/billing/Quotes.java")
    quotes.write_text("\n" + quotes.read_text())
    with opened(browser, "report", "--type", "3", fragment="#group-1") as page:
        expect(page.locator(".heads .right")).to_contain_text("has changed since it was tokenized")
        expect(page.locator(".diff")).to_contain_text("HALF_EVEN")
        expect(page.locator(".diff")).not_to_contain_text("discount")


def check_large_and_empty_results(browser: Browser) -> None:
    write_many_groups("many", 1000)
    with opened(browser, "run", "many", "--top", "900") as page:
        assert "call899" not in Path("report.html").read_text(), "the code is not compressed"
        expect(page.locator("#left-out")).to_contain_text("leaves out 100 further groups, with 1,200 lines")
        page.click("#more")
        expect(page.locator("summary")).to_have_count(100)
        page.fill("#search", "f899")
        page.click("summary")
        expect(page.locator("code.right").nth(1)).to_have_text("call899(left899, right899);")
    with opened(browser, "report", "--type", "3") as page:
        expect(page.locator("#groups")).to_have_text("No clones found.")


def check_roles_families_and_fragments(browser: Browser) -> None:
    def steps(stem: str) -> str:
        return "".join(f"    total = {stem}{line}(total, weight)\n" for line in range(10))

    Path("mixed/tests").mkdir(parents=True)
    Path("mixed/a.py").write_text(f"def ship(total):\n{steps('pack')}")
    Path("mixed/b.py").write_text(f"def mix(total):\n{steps('stir')}{steps('pack')}{steps('bake')}")
    Path("mixed/tests/c.py").write_text(f"def ship(total):\n{steps('pack').replace('weight', 'mass')}")
    with opened(browser, "check", "mixed", fragment="#group-1") as page:
        expect(page.locator("#subtitle")).to_contain_text("Set aside 1 test file")
        expect(page.locator(".members .plain")).to_have_text(["representative", "fragment", "call ship here"])
        expect(page.locator(".differences")).to_have_text("They differ in nothing.")
    with opened(browser, "check", "mixed", "--role", "all", "--granularity", "function", fragment="#group-1") as page:
        expect(page.locator("summary .plain")).to_contain_text(["priority ", "test"])
        expect(page.locator(".differences")).to_have_text("They differ only in names: weight → mass.")


def check_long_paths_and_packages(browser: Browser) -> None:
    for number, package in enumerate(["apps/shop", "packages/cart", "packages/till"]):
        folder = Path("mono", package, "src", *["a_rather_long_folder"] * 8)
        folder.mkdir(parents=True)
        Path("mono", package, "package.json").write_text("{}")
        steps = "".join(f"    total = pack{line}(total, weight)\n" for line in range(10))
        (folder / f"checkout{number}.py").write_text(f"def ship(total):\n{steps}")
    with opened(browser, "check", "mono") as page:
        expect(page.locator("#map .name")).to_contain_text(["apps/shop", "packages/cart", "packages/till"])
        name, room = (page.locator(part).bounding_box() for part in ["summary .last", "summary .subject"])
        assert name and room and name["x"] + name["width"] <= room["x"] + room["width"] + 1, (name, room)
        expect(page.locator("summary .last")).to_contain_text("checkout0.py")


def main() -> None:
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not installed; run scripts/install-test-tools.sh"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        check_search_and_diff(browser)
        check_hostile_text(browser)
        check_roles_families_and_fragments(browser)
        check_long_paths_and_packages(browser)
        check_changed_source(browser)
        check_large_and_empty_results(browser)
    print("HTML: ok")


if __name__ == "__main__":
    main()
