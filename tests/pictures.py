"""Takes the manual's pictures again: `make pictures`. The names are invented."""

import io
import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from accountability_node.incident.state.status import Health
from accountability_node.station import Station
from accountability_node.web.tokens import read_token
from firmware import face
from firmware.answers import answer_tap
from firmware.install.plan import load_any_config
from firmware.oled.paint import paint
from hw_sim.mosquitto import free_port
from tests.support import big_fire, fleet, house_fire
from tests.support.browser import PHONE, TABLET, WALL, Post, board_page, chromium, press
from tests.support.paperwork import Fireground

IMAGES = Path(__file__).parents[1] / "docs" / "images"
GAUGES = """title: With gauges
hot_means: staged
air: {unit: bar, litres: 6, full: 300, whistle: 55, compressibility: 0.9, read_at: [0.33]}
rest: {after_entries: 1, minutes: 20}
"""


def keep(name, png, height=None):
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image = image.crop((0, 0, image.width, height or image.height))
    image.quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def shoot(browser, post, name, size=TABLET, token=None, touches=(), height=None, **options):
    with board_page(browser, post.url, token or post.token(), size, **options) as page:
        page.locator("h1").wait_for()
        page.locator(".primary-line").click()  # A browser gives no sound before a touch.
        press(page, *touches)
        page.wait_for_timeout(500)
        keep(name, page.screenshot(), height)


def working_fire(browser, folder):
    crews = {"engine-1": "101 103 104 106", "engine-2": "201 203 204 206", "tower-4": "401 403 404"}
    with Post(folder) as post:
        for rig, crew in crews.items():
            post.tap(rig, *crew.split(), f"{crew[0]}02")
        post.tap("engine-3", "105", "107", "207")
        post.tap("engine-5", "405", "406", "407")
        post.command("describe_incident", name="418 Alder Street")
        post.command("declare_working_fire")
        for role, chief in (("commander", "901"), ("safety", "902")):
            post.command("assign_role", role=role, person=chief)
        post.command("assign_crew", crew="tower-4", duty="rit", place="Side A")
        post.command("assign_crew", crew="engine-3", task="Water supply", place="Side A")
        post.command("assign_crew", crew="engine-5", duty="staging")
        post.tap("tower-4", *crews["tower-4"].split(), reader="hot")
        for rig, task, place in (("engine-1", "Fire attack", "Floor 2"), ("engine-2", "Search", "Floor 1")):
            post.tap(rig, *crews[rig].split(), reader="hot")
            post.command("assign_crew", crew=rig, task=task, place=place)
            post.command("log_entry", crew=rig, point="Side A")
            post.clock.skipped += 460
        shoot(browser, post, "board")


def roll_call(browser, folder):
    with big_fire.big_fire(folder) as post:
        post.command("start_roll_call")
        post.command("answer_roll_call", crew="engine-1", count=3)
        post.command("answer_roll_call", crew="engine-5", count=4)
        shoot(browser, post, "board-roll-call")


def mayday(browser, folder):
    with big_fire.big_fire(folder) as post:
        post.command("declare_mayday", people=["103"])
        shoot(browser, post, "board-mayday", color_scheme="dark")


def evacuation(browser, folder):
    with big_fire.big_fire(folder) as post:
        post.command("order_evacuation")
        for rig in big_fire.RIGS[:-1]:
            with post.at(rig) as node:
                node.duties.tend()
        post.silent.add(big_fire.RIGS[-1])
        post.command("log_exit", crew="engine-2", zone="cold")
        shoot(browser, post, "board-evacuation")


def worst_moment(browser, folder):
    with big_fire.big_fire(folder) as post:
        big_fire.worst_moment(post)
        shoot(browser, post, "board-emergency-tablet")
        shoot(browser, post, "board-emergency-phone", PHONE, color_scheme="dark")
        shoot(browser, post, "board-emergency-wall", WALL)


def places(browser, folder):
    with big_fire.third_alarm(folder) as post:
        post.command("describe_incident", name="Alder Street mill")
        post.clock.skipped += 600
        shoot(browser, post, "board-places", WALL, f"{post.token('viewer')}&view=places")


def gauges(browser, folder):
    (folder / "profile.yaml").write_text(GAUGES)
    with Post(folder, sop=str(folder / "profile.yaml")) as post:
        post.tap("engine-1", "101", "103", "104")
        post.tap("engine-2", "201", "203")
        post.command("describe_incident", name="9 Mill Lane")
        post.command("log_entry", crew="engine-2")
        post.clock.skipped += 600
        post.command("log_exit", crew="engine-2", zone="cold")
        post.command("assign_crew", crew="engine-2", duty="rehab")
        post.command("assign_crew", crew="engine-1", task="Fire attack", place="Floor 2")
        post.command("log_entry", crew="engine-1", pressures=dict.fromkeys(["101", "103", "104"], 300))
        post.clock.skipped += 300
        post.command("report_air", pressures={"101": 220, "103": 200, "104": 220}, at_objective=True)
        shoot(browser, post, "board-gauges")


def old_incidents(browser, folder):
    calls = (("12 Mill Street", "engine-1", "1", 6 * 86400), ("Quarry Road", "engine-2", "2", 4 * 3600))
    with Post(folder) as post:
        for name, rig, company, quiet_s in calls:
            post.tap(rig, f"{company}01", f"{company}04")
            post.tap(rig, f"{company}03", reader="hot")
            post.command("describe_incident", name=name)
            post.silent.add(rig)
            post.clock.skipped += quiet_s
        post.tap("tower-4", "401", "403")
        post.command("describe_incident", name="40 Alder Street")
        shoot(browser, post, "board-old-incidents", touches=["Review"], height=550)


def first_page(pdf, dots_an_inch):
    command = ["pdftoppm", "-png", "-singlefile", "-r", str(dots_an_inch), "-"]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout


def report(_, folder):
    with Fireground(folder) as ground:
        house_fire.house_fire(ground)
        keep("report", first_page(ground.render("report"), 90))


def paper_board(_, folder):
    with Fireground(folder) as ground:
        house_fire.until_the_mayday(ground)
        keep("paper-board", first_page(ground.render("board"), 100), 620)


def rig_screens(_, folder):
    strip = Image.new("1", (4 * 268, 140), 1)
    with Fireground(folder) as ground:
        rig = ground.node("engine-1")

        def show(place, answer=None):
            screen = face.frame(
                replace(rig.rig_view(), linked=True, undelivered=0),
                Health("ok", "ok"),
                face.Attention(0, answer, 0),
                None,
                0,
            ).screen
            strip.paste(paint(screen).resize((256, 128), Image.Resampling.NEAREST), (6 + 268 * place, 6))

        ground.tap("engine-1", "cold", "102", "104", "106")
        ground.tap("engine-1", "hot", "103")
        show(0, answer_tap(rig.tap(rig.roster.member("101").tags[0], "hot"), entry=False))
        ground.at(18).share()
        show(1)
        ground.command("declare_mayday")
        show(2)
        ground.command("undo", events=[ground.post.board()["maydays"][0]["event"]], reason="a picture")
        ground.command("order_evacuation")
        show(3)
    strip.save(IMAGES / "rig-screens.png")


def fleet_page(browser, folder):
    department, port = fleet.make_department(folder, rigs=("Engine 1", "Ladder 2", "Reserve")), free_port()
    here = {"embedded_broker": f"127.0.0.1:{port}", "discover": False, "web": {"listen": "127.0.0.1:0"}}
    config = load_any_config(fleet.edit_settings(department.bundle("command") / "node.yaml", **here))
    with Station(config, "post") as post, ExitStack() as rigs:
        for name, hot in (("engine-1", "ok"), ("ladder-2", "down")):
            fleet.install_into(folder / name, department.bundle(name))
            rig = rigs.enter_context(fleet.station_for(folder / name / "etc/tagboard/node.yaml", port))
            rig.node.report_health(cold="ok", hot=hot)
        with board_page(browser, post.web_url, read_token(config.data_dir)) as page:
            press(page, "Menu", "Fleet")
            page.get_by_text("2 of 4 ready").wait_for()
            keep("fleet", page.screenshot())


def panel(browser, _):
    command = [sys.executable, "-m", "accountability_node", "drill"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as drill:
        try:
            printed = "".join(takewhile(lambda line: "Your turn" not in line, drill.stdout))
            page = browser.new_page(viewport={"width": 1340, "height": 720})
            page.goto(re.search(r"rigs: +(\S+)", printed)[1])
            page.get_by_role("button", name="Diễm Trương").click()
            page.locator("[data-node=tower-4]").get_by_role("button", name="HOT", exact=True).click()
            page.locator("[data-node=tower-4] canvas[aria-label*='Trương']").wait_for()
            keep("panel", page.screenshot())
        finally:
            drill.send_signal(signal.SIGINT)


if __name__ == "__main__":
    boards = (working_fire, roll_call, mayday, evacuation, worst_moment, places, gauges, old_incidents)
    with chromium() as running:
        for story in (*boards, report, paper_board, rig_screens, fleet_page, panel):
            with TemporaryDirectory() as scratch:
                story(running, Path(scratch))
