# What the built plugin shows to the outside.
# SPDX-License-Identifier: GPL-2.0-or-later
from harness import BUILD_DIR

from .tools import VERSION, run

WINDRES = "x86_64-w64-mingw32-windres"
# MinGW's headers with the host's preprocessor, which saves installing a cross compiler.
PREPROCESSOR = ["--preprocessor=cpp", "-D_WIN32", "-DRC_INVOKED", "-I/usr/share/mingw-w64/include"]


def test_only_the_entry_points_are_exported(tshark):
    expected = {"plugin_register", "plugin_version", "plugin_want_major", "plugin_want_minor"}
    if tshark.version >= (4, 4):
        expected.add("plugin_describe")
    symbols = run("nm", "--dynamic", "--defined-only", "--format=just-symbols",
                  BUILD_DIR / "sipsos.so")
    assert set(symbols.split()) == expected


def test_tshark_lists_the_plugin_with_its_version(tshark):
    rows = [line.split() for line in tshark.run("-G", "plugins").stdout.decode().splitlines()]
    assert ["sipsos.so", VERSION, "dissector"] in [row[:3] for row in rows]


def test_the_version_resource_compiles_with_windres(tshark, tmp_path):
    run(WINDRES, *PREPROCESSOR, "-i", BUILD_DIR / "plugin.rc", "-o", tmp_path / "plugin.o")
    resource = run(WINDRES, "-i", tmp_path / "plugin.o", "-O", "rc")
    assert f"FILEVERSION {VERSION.replace('.', ', ')}, 0" in resource
    assert "PRODUCTVERSION {}, {}, ".format(*tshark.version) in resource
    assert "FILETYPE 0x2" in resource  # VFT_DLL
    assert '"OriginalFilename", "sipsos.dll"' in resource
