"""Makes small git repositories, whatever the user's own git settings are."""

import os
import re
import shutil
import subprocess

from support import ROOT
from support.sites import project


def git(folder, *arguments):
    env = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    env |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    identity = ["-c", "user.name=Test", "-c", "user.email=test@calcs.example"]
    return subprocess.run(["git", *identity, *arguments], cwd=folder, env=env, check=True, capture_output=True).stdout


def commit(folder, tag):
    for arguments in (["init"], ["add", "--all"], ["commit", "--allow-empty", "-m", tag], ["tag", tag]):
        git(folder, *arguments)
    return folder


def edit(file, *changes):
    """Each change is a pair of old and new text."""
    text = file.read_text("utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    file.write_text(text, "utf-8")


def seismic_series(folder):
    """Calcs 0401 to 0403. Their links to the rest of the series become text."""
    calcs = {each.name: each.read_text("utf-8") for each in (ROOT / "calcs").glob("040[123]-*.md")}
    shutil.copytree(ROOT / "calcs" / "figures", folder / "calcs" / "figures")
    return project(folder, {name: re.sub(r"\[\[(?!040[123])(\d+).*?\]\]", r"\1", text) for name, text in calcs.items()})


def base_shear(roofing):
    """Of that series in kips, by ASCE 7-05 §12.8, from the building's data in pounds and feet."""
    floors = 32224 * (roofing + 3 + 47 + 8 + 5 + 3 + 2 + 4 * 76)
    walls = 728 * 20 * (4 + 62 - 14 / 2)
    return 2 / 3 * 2.1 / 6 * (floors + walls) / 1000
