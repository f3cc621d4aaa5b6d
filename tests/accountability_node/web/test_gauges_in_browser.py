"""Gauges, rest, and what is owed at one place, worked from the board in Chromium."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.support.browser import Post, board_page, press

AIR = (
    "air: {unit: bar, litres: 6, full: 300, whistle: 55, compressibility: 0.9, read_at: [0.33],\n"
    "  cylinders: {Twin: {litres: 12, full: 200, whistle: 55}}}"
)
COUNT_TOUCHES = "window.touches = 0; addEventListener('pointerdown', () => touches++, true)"


@contextmanager
def working(browser, folder, rules):
    """Engine 1 is 101, 103 and 104, and Engine 2 is 201 and 203."""
    (folder / "profile.yaml").write_text(f"title: Test\nhot_means: staged\n{rules}")
    with Post(folder, sop=str(folder / "profile.yaml")) as post:
        post.tap("engine-1", "101", "103", "104")
        post.tap("engine-2", "201", "203")
        with board_page(browser, post.url, post.token()) as page:
            yield post, page, page.locator('[data-crew="engine-1"]')


def do(page, *names):
    """The command that these touches end in."""
    with page.expect_response("**/api/commands") as answer:
        press(page, *names)
    expect(page.locator(".receipt.sending")).to_have_count(0)
    return answer.value.request.post_data_json


def gauges(post):
    read = (each for each in post.node.board()["people"] if each["gauge"])
    return {each["id"]: each["gauge"]["pressure"] for each in read}


@pytest.mark.parametrize(
    ("rules", "further", "read"),
    [("", [], {}), (AIR, ["IN, all full"], {"101": 300, "103": 300, "104": 300})],
    ids=["no gauges", "all full"],
)
def test_in_is_one_touch_and_all_full_adds_only_one(browser, tmp_path, rules, further, read):
    with working(browser, tmp_path, rules) as (post, page, card):
        page.evaluate(COUNT_TOUCHES)
        press(page, "IN: Engine 1", *further)
        expect(card).to_have_attribute("data-where", "inside")
        assert (page.evaluate("touches"), gauges(post)) == (2 if read else 1, read)
        expect(page.locator(".sheet")).to_have_count(0)
        expect(page.locator(".air, .work, .next-up")).to_have_count(1 if read else 0)


def test_an_entry_carries_only_the_gauges_that_the_officer_gave(browser, tmp_path):
    with working(browser, tmp_path, AIR) as (post, page, card):
        press(page, "IN: Engine 1", "Close")
        expect(page.locator(".receipt")).to_have_text("Nothing was logged for Engine 1.")
        do(page, "IN: Engine 2", "IN, no reading")
        assert (post.person("201")["inside"], post.person("101")["inside"], gauges(post)) == (True, False, {})
        do(page, "IN: Engine 1", "280", "Twin", "Łucja", "170", "IN, others full")
        assert gauges(post) == {"101": 200, "103": 170, "104": 200}
        expect(card.locator(".pressure")).to_have_text("170 bar")
        expect(page.locator('[data-alert="low_cylinder"]')).to_contain_text("Gauges")
        do(page, "Undo")
        assert (post.person("101")["inside"], gauges(post)) == (False, {})


def test_a_reading_by_radio_turns_the_crew_back_and_silence_does_not_hide_it(browser, tmp_path):
    with working(browser, tmp_path, AIR) as (post, page, card):
        post.command("log_entry", crew="engine-1", pressures={"101": 300, "103": 300, "104": 300})
        post.clock.skipped += 600
        page.locator('[data-alert="gauge_due"] .remedy').click()
        sent = do(page, "Łucja", "200", "At the objective")
        assert (sent["pressures"], sent["at_objective"]) == ({"103": 200}, True)
        figures = re.compile(r"200 bar.*Whistle in 1[34]:\d\d est\.TURN BACK at 200")
        expect(card.locator(".air")).to_contain_text(figures)
        do(page, "Silence")
        expect(page.locator('[data-alert="turn_back"]')).to_have_class("acknowledged")
        expect(page.locator(".turning-back")).to_be_in_viewport()

        post.command("declare_mayday", people=["103"])
        expect(page.locator("[data-mayday] .air")).to_contain_text(figures)
        press(page, "Gauges: Łucja", "180")
        post.command("report_air", pressures={"103": 150})
        do(page, "Log")
        expect(page.locator(".failure")).to_contain_text("last read 150 bar, and a gauge only falls")


def test_a_tired_crew_is_sent_to_rehab_and_an_early_release_says_so(browser, tmp_path):
    with working(browser, tmp_path, "rest: {after_entries: 1, minutes: 20}") as (post, page, card):
        post.command("log_entry", crew="engine-1")
        post.clock.skipped += 600
        post.command("log_exit", crew="engine-1", zone="cold")
        expect(card.locator(".work")).to_have_text("Rest due1 entry, 10 min of work")
        expect(page.locator('[data-crew="engine-2"] .work')).to_have_text("Next up")
        assert do(page, "Rehab")["duty"] == "rehab"
        expect(card.locator(".rehab")).to_have_text(re.compile(r"Rehab 0:\d\d of 20 min"))
        assert do(page, "Release from rehab, early")["duty"] == "staging"
        expect(page.locator(".receipt")).to_contain_text("released from rehab EARLY")
        do(page, "Rehab")
        post.clock.skipped += 1200
        do(page, "Release from rehab: Engine 1")
        expect(card.locator(".work")).to_have_text("Rested")
        expect(page.locator(".next-up li")).to_have_text(["Next upEngine 2", "ThenEngine 1"])


def test_a_roll_call_and_a_role_that_are_owed_at_one_place_are_given_for_that_place(browser, tmp_path):
    rules = (
        "roles: [{role: accountability, title: Entry Control, per: point}]\n"
        "roll_calls: {due_on: [collapse], hot_zone_only: [collapse]}"
    )
    with working(browser, tmp_path, rules) as (post, page, _):
        post.command("log_entry", crew="engine-1", point="Side C")
        page.locator('[data-alert="no_officer"] .remedy').click()
        assert do(page, "Hollis")["place"] == "Side C"
        sent = do(page, "Roles", "Entry Control, Side C Hollis", "Iñigo")
        assert (sent["role"], sent["place"], sent["person"]) == ("accountability", "Side C", "203")
        press(page, "Close")
        post.command("report_hazard", hazard="collapse")
        do(page, "Start Roll call")
        assert post.node.board()["roll_call"]["people"] == ["101", "103", "104"]
        post.command("answer_roll_call", crew="engine-1", count=3)
        expect(page.locator(".panel.roll-call")).to_have_count(0)
        assert do(page, "Roll call", "Hot Zone")["place"] == "Hot Zone"


def test_the_view_by_place_says_whose_rest_is_due(browser, tmp_path):
    with working(browser, tmp_path, "rest: {after_entries: 1, minutes: 20}") as (post, page, _):
        post.command("log_entry", crew="engine-1")
        post.clock.skipped += 600
        post.command("log_exit", crew="engine-1", zone="cold")
        press(page, "By place")
        expect(page.locator('[data-party="engine-1"]')).to_contain_text("Rest due")
