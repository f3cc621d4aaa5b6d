"""Boot partitions as Raspberry Pi Imager leaves them, and what Bookworm does to one at boot."""

import re

CMDLINE = "console=serial0,115200 console=tty1 root=/dev/vda rootfstype=ext4 fsck.repair=yes rootwait"
RUN = (
    "systemd.run=/boot/firstrun.sh systemd.run_success_action=reboot systemd.unit=kernel-command-line.target"
)
FIRSTRUN = """\
#!/bin/sh

set +e

echo from-imager >/etc/hostname
echo done >/etc/imager-was-here
rm -f /boot/firstrun.sh
sed -i 's| systemd.run.*||g' /boot/cmdline.txt
exit 0
"""
USER_DATA = """\
#cloud-config
# A comment of the volunteer's.
hostname: from-imager
manage_etc_hosts: true
runcmd:
  - [ sh, -c, "echo done >/etc/imager-was-here" ]
"""
LAYOUTS = {
    "bookworm": {"cmdline.txt": f"{CMDLINE} cfg80211.ieee80211_regdom=US {RUN}", "firstrun.sh": FIRSTRUN},
    "bookworm, no settings": {},
    "trixie": {
        "cmdline.txt": f"{CMDLINE} resize\n",
        "user-data": USER_DATA,
        "meta-data": "instance_id: rpios-image\ndsmode: local\n",
    },
}
LAYOUTS["trixie, no settings"] = LAYOUTS["trixie"] | {
    "user-data": "#cloud-config\n\n#hostname: raspberrypi\n",
    "meta-data": "",
}
LAYOUTS["trixie, newer Imager"] = LAYOUTS["trixie"] | {
    "cmdline.txt": f"{CMDLINE} resize ds=nocloud;i=rpi-imager-1772200000000",
    "meta-data": "instance-id: rpi-imager-1772200000000\n",
}
LAYOUTS["trixie, older Imager"] = LAYOUTS["trixie, no settings"] | LAYOUTS["bookworm"]


def flash(folder, layout):
    folder.mkdir(parents=True)
    common = {
        "cmdline.txt": f"{CMDLINE}\n",
        "config.txt": "dtparam=audio=on\n[cm4]\notg_mode=1\n[all]\n",
        "issue.txt": "Raspberry Pi reference 2025-10-01\n",
        "kernel8.img": "",
    }
    for name, text in (common | LAYOUTS[layout]).items():
        (folder / name).write_text(text)
    return folder


def as_after_a_start(folder):
    """Trixie's initramfs grows the root partition, and takes out the word that asked for it."""
    (folder / "cmdline.txt").write_text((folder / "cmdline.txt").read_text().replace(" resize", ""))
    return folder


def fix_up(folder):
    """Bookworm's initramfs moves Imager's paths to /boot/firmware, and gives the script a new end."""
    cmdline, script = folder / "cmdline.txt", folder / "firstrun.sh"
    if "systemd.run=/boot/firstrun.sh" in cmdline.read_text():
        cmdline.write_text(cmdline.read_text().replace("/boot/", "/boot/firmware/"))
        kept = re.split(r"(?m)^.*rm.*firstrun\.sh$", script.read_text())[0]
        tidy = r"sed -i 's| systemd\.[^ ]*||g' /boot/firmware/cmdline.txt"
        script.write_text(f"{kept}rm -f /boot/firmware/firstrun.sh\n{tidy}\nexit 0\n")
