"""The evacuation panel, for a rig whose buzzer is down."""

from dataclasses import replace

from playwright.sync_api import expect

from accountability_node.incident.state.status import Health
from tests.support.browser import board_page


def test_a_rig_that_cannot_sound_is_to_be_called_by_radio_until_it_acknowledges(browser, fire):
    status, mute = fire._status, Health("ok", "ok", buzzer="down")
    fire._status = lambda name, rig: replace(
        status(name, rig), health=mute if name == "engine-1" else Health()
    )
    fire.command("order_evacuation")
    for name in ("engine-1", "engine-2"):
        with fire.at(name) as rig:
            rig.duties.tend()
    with board_page(browser, fire.url, fire.token()) as page:
        row = page.locator('[data-unreached="engine-1"]')
        expect(row).to_contain_text("Cannot sound: call it by radio")
        expect(page.locator('[data-receipt="warning"]')).to_have_text("Sounding: 1Engine 2")
        expect(page.locator('aside [data-unit="engine-1"]')).to_contain_text("Cannot sound")
        with fire.at("engine-1") as rig:
            rig.acknowledge_evacuation()
        expect(row).to_contain_text("Has the order")
