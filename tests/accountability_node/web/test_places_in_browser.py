"""The view by place: crews are moved, and nothing else moves."""

import re
import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.accountability_node.web.test_page_in_browser import OVERFLOWING, TOO_SMALL, centre
from tests.accountability_node.web.test_turnouts_in_browser import commands_of
from tests.support.big_fire import third_alarm
from tests.support.browser import PHONE, TABLET, WALL, board_page, press

BOXES = """() => [...document.querySelectorAll(".place")]
    .map((node) => [node.dataset.place, node.getBoundingClientRect().toJSON()])"""
CUT_SHORT = """() => [...document.querySelectorAll("#scroller, .wing, .seat, .seat b, .seat-state span")]
    .filter((node) => node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 4)
    .map((node) => node.textContent)"""
SMALLEST = """(selector) => Math.min(...[...document.querySelectorAll(selector)]
    .map((node) => parseFloat(getComputedStyle(node).fontSize)))"""


@pytest.fixture
def attack(fire):
    """Engine 1 is presumed inside on Floor 1, and Engine 2 has no job."""
    fire.tap("engine-1", "101", "103", "104", reader="hot")
    fire.command("assign_crew", crew="engine-1", task="Fire attack", place="1st floor")
    return fire


def by_place(browser, post, size=TABLET, access="officer", **options):
    return board_page(browser, post.url, f"{post.token(access)}&view=places", size, **options)


def tile(page, party, place=None):
    within = page.locator(f'[data-place="{place}"]') if place else page
    return within.locator(f'[data-party="{party}"]')


def label(page, place):
    return page.locator(f'[data-place="{place}"] .label')


def orders(sent):
    return [(each["crew"], each["duty"], each["task"], each["place"]) for each in sent if "duty" in each]


def finger(page, start, end, rests=0.0):
    """A real touch, which the browser is free to take for a scroll. Its times are given, not waited for."""
    screen, began = page.context.new_cdp_session(page), time.time() + 1
    stops = [[a + (b - a) * step / 6 for a, b in zip(start, end, strict=True)] for step in range(7)]
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6, "touchEnd"]):
        points = [{"x": x, "y": y} for x, y in stops[step : step + 1]]
        at = began + (step and rests + step * 0.04)
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points, "timestamp": at})
        page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")


def test_two_touches_move_a_crew_with_its_task_and_undo_brings_it_back(browser, attack):
    with by_place(browser, attack) as page:
        sent = commands_of(page)
        expect(tile(page, "engine-1")).to_have_text(re.compile(r"Engine 1 3Presumed in \d:\d\dFire attack"))
        press(page, "Engine 2", "Put down", "Engine 2", "Engine 1", "Move Engine 1 to Floor 2")
        expect(tile(page, "engine-1", "floor 2")).to_contain_text("Fire attack")
        assert (set(sent[0]["saw"]), len(sent[0]["command_id"])) == ({"101", "103", "104"}, 32)
        press(page, "Undo")
        expect(tile(page, "engine-1", "floor 1")).to_be_visible()

        press(page, "Engine 2", "Move Engine 2 to RIT")
        expect(tile(page, "engine-2", "rit")).to_be_visible()
        press(page, "Engine 1", "Move Engine 1 to Rehab")
        expect(tile(page, "engine-1", "floor 1")).to_contain_text("→ Rehab")
        press(page, "Engine 1", "Open crew", "OUT")
        expect(tile(page, "engine-1", "rehab")).to_be_visible()
        assert orders(sent) == [
            ("engine-1", "work", "Fire attack", "Floor 2"),
            ("engine-2", "rit", "", ""),
            ("engine-1", "rehab", "", ""),
        ]


def test_a_drag_moves_a_crew_but_a_sliding_glove_picks_it_and_a_swipe_scrolls(browser, attack):
    with by_place(browser, attack, has_touch=True) as page:
        sent = commands_of(page)
        tile(page, "engine-2").drag_to(label(page, "staging"))
        expect(tile(page, "engine-2", "staging")).to_be_visible()
        x, y = centre(tile(page, "engine-1"))
        finger(page, (x, y), (x, centre(label(page, "floor 2"))[1]))
        expect(tile(page, "engine-1", "floor 2")).to_be_visible()
        x, y = centre(tile(page, "engine-1"))
        finger(page, (x, y), centre(label(page, "not assigned")))
        assert page.locator("#remark").inner_text() == ""
        finger(page, (x, y), (x + 30, y))
        expect(tile(page, "engine-1")).to_have_attribute("aria-pressed", "true")
        press(page, "Put down")

        page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
        x, y = centre(tile(page, "engine-1"))
        finger(page, (x, y), (x, centre(label(page, "floor 1"))[1]), rests=0.5)
        expect(tile(page, "engine-1", "floor 1")).to_be_visible()
        x, y = centre(tile(page, "engine-1"))
        finger(page, (x, y), (x, y - 110))
        assert page.locator("#scroller").evaluate("(node) => node.scrollTop") > 0
        assert [order[3] for order in orders(sent)] == ["", "Floor 2", "Floor 1"]


def test_places_hold_their_positions_and_whoever_is_left_behind_stays_by_name(browser, attack):
    with by_place(browser, attack) as page:
        expect(tile(page, "engine-1")).to_be_visible()
        before = page.evaluate(BOXES)
        attack.clock.skipped += 300
        attack.tap("engine-1", "101", "103")
        attack.command("assign_crew", crew="engine-1", duty="rehab")
        attack.command("log_entry", crew="engine-2")
        expect(tile(page, "engine-2", "inside place not known")).to_be_visible()
        expect(tile(page, "engine-1", "rehab")).to_contain_text("2/3")
        expect(tile(page, "person/104", "floor 1")).to_contain_text(attack.person("104")["name"])
        assert page.evaluate(BOXES) == before
        attack.clock.skipped += 1000
        expect(tile(page, "person/104")).to_contain_text("OVERDUE")
        assert (page.evaluate(TOO_SMALL), page.evaluate(OVERFLOWING)) == ([], [])
        assert Axe().run(page).violations_count == 0


def test_a_place_has_an_officer_and_a_roll_call_and_the_view_is_remembered(browser, attack):
    with board_page(browser, attack.url, attack.token()) as page:
        press(page, "By place")
        page.reload()
        captain = attack.person("101")["name"]
        press(page, "Floor 1", captain)
        expect(label(page, "floor 1")).to_contain_text(captain)
        press(page, "Not assigned")
        expect(page.locator(".sheet h3")).to_have_text(["Who is here"])
        expect(page.locator(".sheet")).not_to_contain_text("Roll call")
        press(page, "Close", "Floor 1", "Roll call for Floor 1")
        expect(page.locator(".panel.roll-call")).to_be_in_viewport()
        assert attack.node.board()["roll_call"]["unaccounted"] == ["101", "103", "104"]


def test_a_stale_board_drops_the_picked_crew_and_moves_none(browser, attack):
    with by_place(browser, attack) as page:
        sent = commands_of(page)
        press(page, "Engine 2")
        with attack.node.store.lock:
            expect(page.locator(".stale")).to_be_visible()
            tile(page, "engine-2").drag_to(label(page, "staging"))
            label(page, "staging").click()
            expect(page.locator(".sheet")).to_have_text("StagingCloseNobody is here.")
        assert sent == []


def test_a_wall_shows_every_crew_of_150_people_in_large_type_and_moves_none(browser, tmp_path):
    with third_alarm(tmp_path) as post, by_place(browser, post, WALL, "viewer") as page:
        sent = commands_of(page)
        for scale in (1, 2):
            page.set_viewport_size({"width": WALL[0] * scale, "height": WALL[1] * scale})
            page.wait_for_function(f"() => ({SMALLEST})('.seat') >= {18 * scale}")
            expect(page.locator('.seat:not([data-party^="several/"])')).to_have_count(30)
            assert page.evaluate(CUT_SHORT) == []
            wings, frame = (page.locator(each).bounding_box() for each in (".wings", ".middle"))
            assert wings["width"] * wings["height"] > 0.95 * frame["width"] * frame["height"]
        tile(page, "engine-1").drag_to(label(page, "roof"))
        page.reload()
        expect(tile(page, "engine-1", "basement")).to_be_visible()
        assert sent == []


def test_a_withdrawal_counts_those_inside_however_their_place_was_spelt(browser, attack):
    attack.command("order_withdrawal", place="Floor 1")
    with board_page(browser, attack.url, attack.token()) as page:
        expect(page.locator(".withdrawal .what")).to_contain_text("From Floor 1: 3 still inside")
