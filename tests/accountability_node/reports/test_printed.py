import io
import re
import shutil
import sqlite3
import subprocess
import unicodedata
from contextlib import closing

import pytest
from PIL import Image

from accountability_node.incident.views.replay import replay_board
from accountability_node.journal.history import History
from accountability_node.journal.verify import verify
from accountability_node.reports.catalogue import Archive, Wanted
from accountability_node.reports.ics import ics_211, ics_214
from accountability_node.reports.incident_pdf import incident_pdf
from accountability_node.reports.lettering import REGULAR, load_fonts, printable, width, wrap
from accountability_node.reports.pages import Column, Pages
from accountability_node.reports.paper_board import paper_board
from accountability_node.roster.member import Member
from tests.support.five_alarm import five_alarm
from tests.support.house_fire import until_the_mayday
from tests.support.paperwork import pdf_pages, pdf_text


@pytest.fixture(scope="module")
def report(after_the_fire):
    return after_the_fire.render("report")


def absent(phrases, text):
    return [phrase for phrase in phrases if phrase not in text]


def test_the_report_tells_the_whole_incident(report):
    phrases = [
        "14 Alder Street (26-0412)",
        "Dispatched Sat Oct 31, 2026, 23:25:00 CDT",
        "Closed Sun Nov 1, 2026, 01:30:00 CST, after 3:00:00",
        "14 were on scene, 7 in the Hot Zone, 3 inside",
        "11:13:00 Hot, 1:39:30 inside",  # 3 x 43 + 3 x 152 + 88 minutes, and 33 + 33 + 33.5
        "Oct 31 23:56:00 CDT 0:02:00 Łucja Zielak, at Floor 2, rear, of Engine 1, inside for",
        "Nov 1 01:10:00 CST 0:05:00 Ordered by Oyelaran. Acknowledged by Engine 1. No receipt from Engine 2",
        "1 Oct 31 23:48:00 CDT 0:01:30 Everyone Complete: 10 of 10 Engine 1 counted 2 of 3.",
        "3 Nov 1 01:05:00 CST 0:03:00 Everyone Complete: 11 of 11 Evacuation.",
        "Oct 31 23:53:00 CDT 0:04:00 Warning Air is running low",  # 15 minutes after going in
        "Oyelaran: wrong name pressed",
        "It happened at Oct 31 23:57:30 CDT Oyelaran: came out with the RIT",
        "Tag 04123456789012 was unidentified",
        "Oyelaran: tag is on the Hot bar",
        "Silent Nov 1 00:49:50 CDT Nov 1 00:53:00 CDT 0:03:10 The post did not hear Engine 2.",
        "Νίκος Παπαδόπουλος",
        "Ольга Ґудзь",
        "=HYPERLINK(1) <b>Ash</b>",
    ]
    assert absent(phrases, pdf_text(report)) == []


def test_the_chart_s_axis_shows_the_repeated_hour_twice(report):
    assert "00:00 Nov 1 00:15 00:30 00:45 01:00 01:15 01:30 01:45 01:00 CST 01:15 01:30" in pdf_text(report)


def test_a_rendered_bar_is_as_long_as_the_time_it_stands_for(ground):
    ground.at(0).tap("engine-1", "hot", "101")
    ground.at(30).command("log_entry", people=["101"])
    ground.at(40).command("log_exit", people=["101"], zone="cold")
    ground.at(60).close_incident()
    command = ["pdftoppm", "-r", "144", "-l", "1", "-png", "-"]
    page = Image.open(io.BytesIO(subprocess.check_output(command, input=ground.render("report"))))
    rows = (page.crop((380, y, page.width, y + 1)).getcolors(4096) for y in range(page.height))
    counts = [{colour: count for count, colour in row} for row in rows]
    hot, inside = (max(row.get(rgb, 0) for row in counts) for rgb in ((245, 176, 65), (142, 27, 20)))
    assert hot / inside == pytest.approx(30 / 10, rel=0.05)


def test_the_report_prints_each_stream_s_final_hash(after_the_fire, report):
    with History(after_the_fire.post.config.data_dir, "madison") as history:
        hashes = [stream.final_hash for stream in verify(history)]
    assert len(hashes) == 4
    assert absent(hashes, pdf_text(report)) == []


def test_a_changed_event_is_announced_above_the_signature(after_the_fire, tmp_path):
    copy = shutil.copytree(after_the_fire.post.config.data_dir, tmp_path / "copy")
    with closing(sqlite3.connect(copy / "journal.db")) as database, database:
        database.execute("UPDATE events SET line = replace(line, 'Floor 2, rear', 'Floor 1')")
    archive = Archive(after_the_fire.post.config.model_copy(update={"data_dir": copy}))
    first_page = pdf_pages(archive.render("report", Wanted()).data)[0]
    assert re.search("The journal is not whole. madison/command: event .* was changed.*Signature", first_page)


def test_an_open_incident_and_an_override_are_announced(ground):
    until_the_mayday(ground)
    phrases = ["still open", "Missing: Łucja Zielak.", "NOT FOUND: Łucja Zielak.", "Open: 3 of 10"]
    assert absent(phrases, pdf_text(ground.render("report"))) == []
    ground.at(26).command("close_incident", override=True, reason="a test")
    text = pdf_text(ground.render("report"))
    assert absent(["Closed by override (Oyelaran: a test)", "Never finished"], text) == []
    assert text.split("Corrections")[1].split("Silent rigs")[0].count("Oyelaran:") == 1


def test_an_acknowledged_alert_about_equipment_is_listed(ground):
    ground.at(0).tap("engine-1", "cold", "101")
    (alert,) = (each for each in ground.post.board()["alerts"] if each["kind"] == "unit_silent")
    ground.at(1).command("acknowledge_alert", alert=alert["id"])
    assert f"{alert['text']} 23:31:00, Oyelaran" in pdf_text(ground.render("report"))


def test_ics_211_has_its_blocks_and_checks_in_each_unit_and_single_resource(after_the_fire):
    text = pdf_text(after_the_fire.render("ics-211"))
    assert {int(number) for number in re.findall(r"\b(\d+)\. [A-Z]", text)} == set(range(1, 18))
    rows = [
        "Engine Engine 1 10/31/2026 2330 CDT Rafael Muñoz 4 Madison Apparatus Fire attack, Floor 2",
        "Marguerite Oyelaran 10/31/2026 2332 CDT 1 Madison Incident Commander Chief",
        "Crew Verona Engine 7 11/01/2026 0010 CDT Νίκος Παπαδόπουλος 3",
    ]
    assert absent(rows, text) == []


def test_ics_214_gives_each_unit_its_own_log(after_the_fire):
    logs = {}
    for page in pdf_pages(after_the_fire.render("ics-214")):
        assert "8. Prepared by" in page
        name = re.search(r"3\. Name (.*?) 4\. ICS Position", page)[1]
        logs[name] = logs.get(name, "") + page
    assert list(logs) == ["Command", "Engine 1", "Engine 2", "Verona Engine 7"]
    assert [name for name, log in logs.items() if "Engine 2 assigned: RIT" in log] == ["Command", "Engine 2"]
    assert [name for name, log in logs.items() if "MAYDAY" not in log] == ["Verona Engine 7"]
    assert (
        absent(["Rafael Muñoz, Captain", "6. Resources Assigned", "7. Activity Log"], logs["Engine 1"]) == []
    )


def test_the_paper_board_puts_the_worst_news_first(ground):
    until_the_mayday(ground)
    for board in (ground.post.board(), None):
        (page,) = pdf_pages(ground.render("board", board=board))
        assert "10 people: 4 Cold, 6 Hot, of whom 3 inside" in page
        order = ["MAYDAY: Łucja Zielak", "Floor 2, rear", "MISSING, INSIDE 23:38", "Hollis", "Tobias"]
        assert sorted(order, key=page.index) == order
        assert ("the journal's last entry" in page) == (board is None)


def test_150_people_for_12_hours_all_appear():
    record = five_alarm()
    names = [each.name for each in record.people]
    assert len(names) == 150
    # Seven rounds each; rig n arrives at minute n, and the last entry is at minute 720.
    assert {(each.totals[1:], each.entries) for each in record.people} == {
        ((7 * 24 * 60, 7 * 14 * 60, 7 * 20 * 60), 7)
    }
    assert sum(each.totals[0] for each in record.people) == 5 * sum(60 * (720 - n) for n in range(30))

    def text(pdf):
        return subprocess.check_output(["pdftotext", "-raw", "-", "-"], input=pdf).decode().replace("\n", " ")

    chart = text(incident_pdf(record, [])).split("Timeline")[1].split("Hours, minutes and seconds")[0]
    assert absent(names, chart) == absent(names, text(ics_214(record))) == []
    assert absent([f"Engine {n} " for n in range(1, 31)], text(ics_211(record))) == []
    board = replay_board(record.ledger, record.incident, record.profile, record.clock.start + 4800)
    (page,) = pdf_pages(paper_board(board, record.zone, "PAR", live=True))
    assert absent(names, page) == []


def test_the_font_has_every_latin_greek_and_cyrillic_letter():
    blocks = (range(0x41, 0x530), range(0x1E00, 0x2000), range(0x2C60, 0x2C80))
    letters = [code for block in blocks for code in block if unicodedata.category(chr(code))[0] in "LM"]
    lacking = {unicodedata.name(chr(code)).split()[0] for code in set(letters) - load_fonts()}
    assert lacking == {"COPTIC"}


def test_a_character_that_the_font_lacks_prints_as_its_code():
    assert printable("Nguye\u0302\u0303n\x1b王") == "Nguyễn [U+738B]"


def test_a_long_word_is_cut_to_its_column_and_loses_nothing():
    lines = wrap("a " + "W" * 80, REGULAR, 8, 50)
    assert "".join(lines) == "a" + "W" * 80
    assert max(width(line, REGULAR, 8) for line in lines) <= 50


def test_a_row_taller_than_a_page_runs_on_under_its_header():
    pages = Pages("Title", "Footer")
    pages.table([Column("Who")], [["\n".join(f"name-{n}." for n in range(150))]])
    sheets = pdf_pages(pages.finish())
    assert [sheet.split()[0] for sheet in sheets] == ["Who"] * 3
    assert absent([f"name-{n}." for n in range(150)], " ".join(sheets)) == []


def test_a_mutual_aid_rig_keeps_its_own_department(ground):
    ground.at(0).tap("engine-1", "cold", "101")
    ground.node("visitor", department="verona").roster.edit(
        [Member("101", "Vera", "Ona", "Captain", tags=("04DD0000000001",))]
    )
    ground.at(5).tap("visitor", "cold", "101")
    text = pdf_text(ground.render("ics-211"))
    assert "Verona Verona Visitor 10/31/2026 2335 CDT Vera Ona 1 Verona" in text
    assert [each.person for each in Archive(ground.post.config).record().people] == ["101", "verona:101"]


def test_a_rig_that_was_taken_and_then_released_owes_no_receipt_for_an_evacuation(ground):
    ground.at(0).tap("engine-1", "cold", "101")
    ground.tap("engine-2", "cold", "201")
    ground.at(1).command("take_unit", unit="engine-2")
    ground.at(2).command("release_unit", unit="engine-2")
    ground.at(3).command("order_evacuation")
    assert "No receipt from Engine 1." in pdf_text(ground.render("report"))


def test_a_replay_does_not_take_a_check_in_reader_for_an_entry_board(fire):
    fire.add("cars", check_in=True)
    fire.add("door", "entry")
    fire.run(4)
    fire.tap("ann", "cold", "cars")
    fire.tap("bob", "hot", "door")
    ledger = fire.node().store.ledger
    board = replay_board(ledger, ledger.incident(fire.incident()), fire.node().profile, fire.time)
    assert {unit["id"]: unit["role"] for unit in board["units"]} == {"cars": "apparatus", "door": "entry"}
