"""The page across several calls: a command applies once, to what was seen, and last week stays there."""

import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from accountability_node.incident.events.nodes import Anchored
from tests.accountability_node.web.test_page_in_browser import (
    HEARD,
    OVERFLOWING,
    TOO_SMALL,
    centre,
    pause,
    with_own_clock,
)
from tests.support.browser import PHONE, Post, SkippingClock, board_page, press
from tests.support.waiting import wait_until

DAY = 86400


def officer(browser, post, *size, **options):
    return board_page(browser, post.url, post.token(), *size, **options)


def commands_of(page):
    bodies = []
    page.on("request", lambda sent: sent.url.endswith("/api/commands") and bodies.append(sent.post_data_json))
    return bodies


def shows(page, person, state):
    expect(page.locator(f'[data-person="{person}"]')).to_have_attribute("data-state", state)


def titled(page, name):
    expect(page.locator("h1 b")).to_have_text(name)


def name_it(post, name):
    return post.command("describe_incident", name=name)[-1].body.incident


def open_another(post, name):
    return post.command("open_incident", name=name)[0].body.incident


def open_names(post):
    return {each["name"] for each in post.node.board()["incidents"]}


def on_board(post, incident):
    return {each["id"] for each in post.node.board(incident)["people"] if not each["unassigned"]}


def lose_the_answer(route):
    route.fetch()
    route.abort()


@pytest.fixture
def last_week(fire):
    """Mill Street was never closed, and its evacuation never ended. 203 is Hot there, and 204 missing."""
    fire.tap("engine-2", "203", reader="hot")
    mill = name_it(fire, "Mill Street")
    fire.command("order_evacuation")
    fire.command("report_missing", people=["204"])
    fire.command("end_roll_call", cancel=True, reason="a test")
    fire.silent |= {"engine-1", "engine-2"}
    fire.clock.skipped += 6 * DAY
    return mill


def todays_fire(post):
    post.tap("tower-4", "401")
    alder = post.node.board()["own_incident"]
    post.command("describe_incident", incident=alder, name="Alder Street")
    return alder


def test_try_again_does_not_repeat_an_out_that_reached_the_post(browser, fire):
    fire.command("log_entry", crew="engine-2")
    with officer(
        browser, fire, before=lambda page: page.add_init_script("delete Crypto.prototype.randomUUID")
    ) as page:
        sent = commands_of(page)
        page.route("**/api/commands", lose_the_answer, times=1)
        press(page, "OUT: Engine 2")
        expect(page.locator(".failure")).to_contain_text("NOT CONFIRMED")
        shows(page, "201", "hot")
        fire.command("log_entry", crew="engine-2")
        shows(page, "201", "inside")
        press(page, "Try again")
        expect(page.locator(".receipt.done")).to_contain_text("Engine 2 is out")
        assert fire.person("201")["inside"]
        press(page, "OUT: Engine 2")
        shows(page, "201", "hot")
        first, again, later = sent
        assert first == again
        assert later["command_id"] != first["command_id"]


def test_a_second_touch_while_the_post_is_slow_sends_nothing(browser, fire):
    with officer(browser, fire) as page:
        sent, waiting = commands_of(page), []
        page.route("**/api/commands", lambda route: waiting.append(route))
        page.get_by_role("button", name="IN: Engine 2").evaluate("(node) => { node.click(); node.click(); }")
        wait_until(lambda: page.evaluate("true") and waiting, "the command")
        waiting[0].continue_()
        shows(page, "201", "inside")
        assert len(sent) == 1


def test_a_touch_is_about_the_crew_that_was_drawn_when_the_finger_went_down(browser, fire):
    with officer(browser, fire, before=with_own_clock) as page:
        aim = centre(page.get_by_role("button", name="IN: Engine 1"))
        pause(page)
        page.mouse.move(*aim)
        page.mouse.down()
        fire.tap("engine-1", "106")
        fire.command("log_entry", crew="engine-2")
        wait_until(lambda: page.evaluate(HEARD, "201"), "the update")
        page.mouse.up()
        page.clock.resume()
        expect(page.locator(".failure")).to_contain_text("Caleb Thistlewood")
        assert not fire.person("101")["inside"]
        press(page, "Do it anyway")
        shows(page, "106", "inside")


def test_an_out_done_anyway_does_not_speak_for_someone_who_has_gone_missing(browser, fire):
    def overtake(route):
        fire.command("report_missing", people=["204"])
        route.continue_()

    fire.command("log_entry", crew="engine-2")
    fire.command("report_missing", people=["203"])
    with officer(browser, fire) as page:
        page.route("**/api/commands", overtake, times=1)
        page.locator('[data-crew="engine-2"] .face').click()
        press(page, "Out at another point", "Side C")
        shows(page, "204", "missing")
        page.get_by_role("button", name="Do it anyway").click()
        shows(page, "201", "hot")
        assert fire.person("204")["inside"]
        expect(page.locator(".sheet")).to_have_count(0)


def test_a_sheet_asks_about_the_board_that_it_showed(browser, fire):
    with officer(browser, fire) as page:
        press(page, "Engine 2", "Release")
        fire.tap("engine-2", "206")
        shows(page, "206", "cold")
        press(page, "Release Engine 2")
        page.get_by_role("button", name="Look again").click()
        assert fire.person("201")
        # The crew's own sheet follows the board, so what it shows has been seen.
        fire.tap("engine-2", "202")
        shows(page, "202", "cold")
        press(page, "IN")
        shows(page, "206", "inside")


def test_a_count_never_answers_a_roll_call_that_began_after_it(browser, fire):
    with officer(browser, fire) as page:
        page.locator("footer .roll-call-button").click()
        press(page, "Everyone")
        expect(page.locator(".receipt button")).to_have_text("Undo")
        press(page, "Other: Engine 2")
        fire.command("declare_mayday")
        expect(page.locator("[data-mayday]")).to_have_count(1)
        expect(page.locator(".receipt button")).to_have_count(0)
        press(page, "3")
        expect(page.locator(".receipt.missed")).to_contain_text("Ask them again")
        assert "201" in fire.node.board()["roll_call"]["unaccounted"]
        press(page, "Other: Engine 2")
        fire.command("end_roll_call", cancel=True, reason="a test")
        fire.command("start_roll_call")
        press(page, "3")
        expect(page.locator(".failure button")).to_have_text(["Look again"])
        assert "201" in fire.node.board()["roll_call"]["unaccounted"]
        page.get_by_role("button", name="Look again").click()
        press(page, "All 3: Engine 2")
        expect(page.locator('[data-tile="engine-2"]')).to_contain_text("3 accounted for")


def test_someone_absent_from_an_overtaken_answer_can_still_be_reported_missing(browser, fire):
    fire.command("start_roll_call")
    with officer(browser, fire) as page:
        press(page, "Other: Engine 2", "Answer by name", "Hollis", "Dara")
        fire.command("end_roll_call", cancel=True, reason="a test")
        fire.command("order_evacuation")
        press(page, "MISSING: Iñigo")
        page.get_by_role("button", name="Report them missing").click()
        shows(page, "203", "missing")
        assert "201" in fire.node.board()["roll_call"]["unaccounted"]


def test_an_evacuation_sounds_again_and_ending_the_earlier_order_asks(browser, fire):
    def sounding():
        with fire.at("engine-1") as rig:
            order = rig.rig_view().evacuation
        return order and not order.acknowledged

    def acknowledge():
        with fire.at("engine-1") as rig:
            rig.acknowledge_evacuation()
        expect(page.locator('[data-receipt="good"]')).to_contain_text("Engine 1")
        assert not sounding()

    fire.command("order_evacuation")
    with officer(browser, fire) as page:
        for touches in (["Sound again"], ["EVACUATE", "TOUCH AGAIN"]):
            acknowledge()
            press(page, *touches)
            expect(page.locator('[data-receipt="good"]')).not_to_contain_text("Engine 1")
            assert sounding()
        press(page, "End evacuation")
        fire.command("order_evacuation")
        press(page, "End the evacuation")
        expect(page.locator(".failure")).to_contain_text("Look again")
        assert fire.node.board()["evacuation"]
        page.get_by_role("button", name="Do it anyway").click()
        expect(page.locator(".panel.evacuation")).to_have_count(0)


def test_a_rig_sent_to_another_call_is_listed_as_not_reached_and_taken_back_in_one_touch(browser, fire):
    fire.silent.add("engine-1")
    with officer(browser, fire) as page:
        press(page, "Engine 2", "At another call", "Engine 2 is at another call")
        expect(page.locator('[data-crew="engine-2"]')).to_have_count(0)
        press(page, "EVACUATE", "TOUCH AGAIN")
        expect(page.locator('[data-unreached="engine-1"]')).to_contain_text("silent")
        with fire.at("engine-2") as rig:
            assert not rig.rig_view().evacuation
        expect(page.locator('[data-unreached="engine-2"]')).to_contain_text("Not reached: at ")
        press(page, "It is here: Engine 2")
        shows(page, "201", "cold")
        with fire.at("engine-2") as rig:
            assert rig.rig_view().evacuation


@pytest.mark.parametrize("rig", ["Engine 1", "Engine 2"])
def test_someone_whom_two_rigs_list_is_settled_onto_the_one_that_has_their_tag(browser, fire, rig):
    with fire.at("engine-1") as one, fire.at("engine-2") as other:
        for each in (one, other):
            each.tap(each.roster.member("202").tags[0], "cold")
    with officer(browser, fire) as page:
        press(page, "Settle")
        expect(page.get_by_text("Which rig has their tag?")).to_be_visible()
        press(page, rig, "To match the physical tags")
        wait_until(lambda: not fire.person("202")["conflict"], "the conflict to be settled")
        assert fire.person("202")["unit"] == rig.lower().replace(" ", "-")
        assert fire.person("202")["claimed_by"] == []


def test_a_tablet_stays_on_its_fire_through_another_a_reload_a_merge_and_its_undoing(browser, fire):
    alder = name_it(fire, "Alder Street")
    with officer(browser, fire) as page:
        mill = open_another(fire, "Mill Street")
        fire.command("take_unit", incident=mill, unit="engine-1")
        fire.command("take_unit", incident=mill, unit="engine-2")
        assert fire.node.board()["incident"]["id"] == mill
        expect(page.locator("aside .choices")).to_contain_text("Mill Street")
        titled(page, "Alder Street")
        page.reload()
        titled(page, "Alder Street")
        for mine, name, other in ((alder, "Alder Street", mill), (mill, "Mill Street", alder)):
            if mine == mill:
                press(page, name)
            titled(page, name)
            merged = fire.command("merge_incidents", incident=other, other=mine)[0]
            expect(page.locator("[data-person]")).to_have_count(7)
            page.reload()
            fire.command("undo", incident=other, events=[merged.id], reason="a test")
            expect(page.locator("aside .choices button")).to_have_count(1)
            titled(page, name)


def test_a_tablet_left_on_last_weeks_incident_says_so_and_goes_to_todays(browser, fire):
    name_it(fire, "Mill Street")
    with officer(browser, fire) as page:
        press(page, "Add people without tags")
        fire.silent |= {"engine-1", "engine-2"}
        fire.clock.skipped += 6 * DAY
        expect(page.locator(".not-under-way")).to_contain_text("No tap or command for 6 days")
        todays_fire(fire)
        titled(page, "Alder Street")
        expect(page.locator(".not-under-way, .sheet")).to_have_count(0)
        expect(page.locator("aside .choices")).to_contain_text("Mill StreetOld: quiet for 6 days")


def test_an_old_incident_offers_a_new_one_in_one_touch(browser, fire, last_week):
    with officer(browser, fire) as page:
        press(page, "Start a new incident")
        expect(page.locator(".not-under-way, [data-person]")).to_have_count(0)
        assert len(open_names(fire)) == 2


def test_an_old_incident_that_was_chosen_stays_but_its_mayday_goes_to_the_live_one(browser, fire, last_week):
    alder = todays_fire(fire)
    with officer(browser, fire) as page:
        expect(page.locator(".headline.emergency")).to_have_count(0)
        press(page, "Review", "Look at it")
        titled(page, "Mill Street")
        page.reload()
        press(page, "Go to the live one")
        titled(page, "Alder Street")
        press(page, "Mill Street")
        titled(page, "Mill Street")
        press(page, "MAYDAY")
        expect(page.locator('[data-mayday="mayday"]')).to_have_count(1)
        titled(page, "Alder Street")
        assert [each["cause"] for each in fire.node.board(alder)["maydays"]] == ["mayday"]


def test_an_old_incident_is_closed_in_one_step_with_its_hot_people_in_sight(browser, fire, last_week):
    alder = todays_fire(fire)
    with officer(browser, fire) as page:
        press(page, "Review")
        expect(page.locator(".left-over .badge")).to_have_text(["Missing", "Hot", *["Cold"] * 5])
        expect(page.locator(".left-over li").nth(1)).to_contain_text("Iñigo Peñaloza")
        press(page, "Close Mill Street")
        expect(page.locator('.sheet, [data-alert="left_over"]')).to_have_count(0)
        assert open_names(fire) == {"Alder Street"}
        assert on_board(fire, alder) == {"401"}


def test_left_over_people_of_the_same_fire_are_counted_apart_then_confirmed_or_cleared(browser, fire):
    def counted(on_scene, left_over):
        expect(page.locator('[data-count="all"] b')).to_have_text(str(on_scene))
        expect(page.locator('[data-count="left_over"] b')).to_have_text([str(left_over)] if left_over else [])

    fire.silent |= {"engine-1", "engine-2"}
    fire.clock.skipped += 5 * 3600
    todays_fire(fire)
    with officer(browser, fire) as page:
        press(page, "Review", "Same fire", "Close")
        counted(1, 7)
        expect(page.locator('[data-person="203"]')).to_contain_text("Left over")
        press(page, "Engine 2", "Iñigo", "Not here", "Left without tagging out")
        counted(1, 6)
        press(page, "Still here: Engine 2")
        counted(3, 4)
        press(page, "Review", "Łucja", "Confirm as here", "Close")
        counted(4, 3)
        press(page, "Engine 1", "Not here", "Left without tagging out")
        counted(4, 0)


@pytest.fixture
def two_fires(fire):
    """Tower 4 comes into range of Alder Street while it is on Mill Street."""
    alder = name_it(fire, "Alder Street")
    tower = fire.rig("tower-4")
    mill = tower.command({"kind": "open_incident", "name": "Mill Street"})[0].body.incident
    tower.tap(tower.roster.member("401").tags[0], "cold")
    fire.tap("tower-4")
    return alder, mill


@pytest.mark.parametrize(
    ("answer", "here", "incidents"), [("here", True, 2), ("there", False, 2), ("the same fire", True, 1)]
)
def test_the_question_about_a_rig_on_another_incident_is_answered(
    browser, fire, two_fires, answer, here, incidents
):
    alder, _ = two_fires
    with officer(browser, fire) as page:
        titled(page, "Alder Street")
        press(page, "Where is it?", f"It is {answer}")
        expect(page.locator('.sheet, [data-alert="unassigned"]')).to_have_count(0)
        assert ("401" in on_board(fire, alder)) == here
        assert len(open_names(fire)) == incidents


def test_a_merge_is_listed_and_undone_in_the_incidents_sheet(browser, fire, two_fires):
    alder, mill = two_fires
    fire.command("merge_incidents", incident=alder, other=mill)
    with officer(browser, fire) as page:
        page.locator("h1 button").click()
        press(page, "Undo the merge", "It is another fire")
        expect(page.locator("aside .choices")).to_contain_text("Mill Street")
        assert on_board(fire, mill) == {"401"}


def test_clocks_that_disagree_are_settled_by_this_devices_time(browser, tmp_path):
    with Post(tmp_path, clock=SkippingClock(skipped=-7200)) as post:
        post.rig("engine-1", SkippingClock())
        with post.at("engine-1") as rig:
            theirs = {"ref_mono": post.clock.mono(), "ref_utc": post.clock.utc(), "ref_trusted": True}
            rig.store.record([Anchored(ref=post.node.store.boot, delta=-7200, ref_post=True, **theirs)])
        post.tap("engine-1", "101")
        with officer(browser, post) as page:
            press(page, "Set the clock", "Use this device's time")
            expect(page.locator(".receipt.done")).to_contain_text("Clock set")
            assert post.node.board()["now"] == pytest.approx(time.time(), abs=600)


def test_what_is_asked_about_other_calls_fits_a_glove_on_a_phone(browser, fire, last_week):
    todays_fire(fire)
    fire.silent.add("tower-4")
    fire.command("order_evacuation")
    with officer(browser, fire, PHONE, reduced_motion="reduce", bypass_csp=True) as page:
        for path, part in (
            ((), ".unreached li"),
            (("3 alerts", "Review"), ".old"),
            (("Look at it",), ".not-under-way"),
        ):
            press(page, *path)
            expect(page.locator(part).first).to_be_visible()
            assert page.evaluate(TOO_SMALL) == page.evaluate(OVERFLOWING) == []
            found = Axe().run(page).response["violations"]
            assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []


def test_an_evacuation_that_a_restart_with_no_clock_cut_off_leads_the_board(browser, tmp_path):
    with Post(tmp_path, clock=SkippingClock(checked=False)) as post:
        post.tap("engine-1", "101", "103", reader="hot")
        name_it(post, "Alder Street")
        post.command("order_evacuation")
        with post.at("engine-1") as rig:
            assert rig.rig_view().evacuation
    restarted = SkippingClock(checked=False)
    restarted.boot = "after the power cut"
    with Post(tmp_path, clock=restarted) as post:
        post.tap("engine-1", "102")
        with post.at("engine-1") as rig:
            now = {"ref_mono": restarted.mono(), "ref_utc": restarted.utc()}
            link = Anchored(ref=post.node.store.boot, delta=0, ref_trusted=False, ref_post=True, **now)
            rig.store.record([link])
        with officer(browser, post) as page:
            expect(page.locator(".headline.emergency.sounding")).to_contain_text("EVACUATION")
            press(page, "Review")
            expect(page.locator(".sheet .primary")).to_contain_text("Same fire")
            press(page, "Same fire")
            expect(page.locator(".panel.evacuation")).to_be_visible()
            expect(page.locator(".sheet")).to_have_count(0)
