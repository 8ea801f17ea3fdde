# scripts/try, as a new user runs it.
# SPDX-License-Identifier: GPL-2.0-or-later
import json
import os
import shutil

import pytest

from harness import BUILD_DIR, CAPTURES, REPOSITORY

from .tools import attempt

CAPTURE = "my capture.pcap"


@pytest.fixture
def try_(tmp_path):
    """Runs it in a private folder that holds a private copy of egruu.pcap."""
    tmp_path.chmod(0o700)
    shutil.copy(CAPTURES / "egruu.pcap", tmp_path / CAPTURE)
    (tmp_path / CAPTURE).chmod(0o600)
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "TZ": "UTC",
                   "LC_ALL": "C.UTF-8", "XDG_CACHE_HOME": str(BUILD_DIR / "cache")}

    def try_(*arguments, succeeds=True):
        done = attempt(REPOSITORY / "scripts" / "try", *arguments, cwd=tmp_path, env=environment)
        assert (done.returncode == 0) == succeeds, done.stderr
        return done
    return try_


def test_without_arguments_it_tells_the_bundled_story(try_, tshark):
    story = try_().stdout
    assert story == tshark.report(CAPTURES / "ng911.pcap", "calls")
    assert "callback" in story.lower()


@pytest.mark.parametrize("given, meant", [
    ([], ["-q", "-z", "sipsos,calls"]),
    (["-2", "-o", "sipsos.callback_window:1"],
     ["-2", "-o", "sipsos.callback_window:1", "-q", "-z", "sipsos,calls"]),
    (["--disable-protocol", "rtp", "-z", "sipsos,csv"], ["-q", "-z", "sipsos,csv"]),
    (["-Y", "sipsos.psapcb"], ["-Y", "sipsos.psapcb"]),
    (["-nTfields", "-e", "sipsos.kind"], ["-Tfields", "-e", "sipsos.kind"]),
    (["-Y", "sipsos", "-O", "sipsos"], ["-Y", "sipsos", "-O", "sipsos"]),
], ids=lambda words: " ".join(words))
def test_arguments_choose_the_output(try_, tshark, given, meant):
    shown = try_(CAPTURE, "-n", *given).stdout
    assert shown and shown == tshark.output(CAPTURES / "egruu.pcap", *meant)


def test_options_alone_apply_to_the_bundled_capture(try_):
    report = json.loads(try_("-z", "sipsos,json").stdout)
    assert [call["kind"] for call in report["calls"]] == ["call", "callback"]


def test_the_users_settings_apply_and_an_installed_copy_stays_out(try_, tshark, tmp_path):
    plugins = tmp_path / ".local/lib/wireshark/plugins/{}.{}/epan".format(*tshark.version)
    plugins.mkdir(parents=True)
    (plugins / "sipsos.so").write_text("an old copy")
    done = try_(CAPTURE, "-Y", "sipsos")
    assert done.stdout and "sipsos.so" not in done.stderr
    settings = tmp_path / ".config/wireshark"
    settings.mkdir(parents=True)
    (settings / "disabled_protos").write_text("sipsos\n")
    assert try_(CAPTURE, "-Y", "sipsos").stdout == ""


@pytest.mark.parametrize("name, said", [("absent.pcap", "no such file"), (".", "is a folder")])
def test_a_wrong_name_is_a_clear_error(try_, name, said):
    done = try_(name, succeeds=False)
    assert done.stdout == "" and name in done.stderr and said in done.stderr


def test_a_file_that_is_no_capture_fails_with_tsharks_words(try_, tmp_path):
    (tmp_path / "notes").write_text("no packets here\n")
    assert "isn't a capture file" in try_("notes", succeeds=False).stderr
