"""The calling workbook's folder, also where Excel names the workbook by a URL."""

from unittest.mock import MagicMock

import pytest

from xl_actuarial.functions import Caller, call
from xl_actuarial.hosts.excel import windows
from xl_actuarial.hosts.excel.calls import folders
from xl_actuarial.hosts.excel.calls.folders import folder_of

pytestmark = pytest.mark.windows

HOST = "https://firm.sharepoint.com"
SITE = f"{HOST}/sites/Pensions/Shared Documents"
GERMAN = f"{HOST}/teams/LifeTeam/Freigegebene Dokumente"
MINE = "https://my-firm-my.sharepoint.com/personal/me/Documents"
PARTS = f"{HOST}/sites/x17/Documents partages"
USUAL = {
    "https://d.docs.live.net/0123/Work": "Zoë 王/Work",
    f"{MINE}/Work": "OneDrive - Société/Work",
    SITE: "Société/Pensions - Documents",
    f"{SITE}/2026": "Société/Pensions - Documents/2026",
    f"{SITE}/5%25 basis".replace(" ", "%20"): "Société/Pensions - Documents/5% basis",
    f"{SITE}/10%25": "Société/Pensions - Documents/10%25",
    f"{GERMAN}/Prüfung": "Société/Life Team - Dokumente/Prüfung",
    f"{HOST}/sites/Annuities/Shared Documents/General/Q1": "Société/Annuities - General/Q1",
}
ONLY_REGISTERED = {
    f"{PARTS}/2026/Vie/T1": "Elsewhere/Actuariat - Vie/T1",
    f"{PARTS}/Rentes": "OneDrive - Société/Renamed shortcut",
}
REGISTERED = [
    ("https://d.docs.live.net", "Zoë 王", {"cid": "0123"}),
    (f"{MINE}/", "OneDrive - Société", {}),
    (f"{SITE.lower()}/", "Société/Pensions - Documents", {}),
    (f"{GERMAN}/", "Société/Life Team - Dokumente", {}),
    (f"{HOST}/sites/Annuities/Shared Documents/", "Société/Annuities - General", {"isfolderscope": "1"}),
    (f"{PARTS}/", "Elsewhere/Actuariat - Vie", {"isfolderscope": 1}),
    (f"{PARTS}/", "OneDrive - Société/Renamed shortcut", {"fullremotepath": f"{PARTS}/Rentes"}),
]


@pytest.fixture
def registry(tmp_path, monkeypatch):
    """What OneDrive has registered, at first nothing, on a machine with a model.xlsx in every folder."""
    monkeypatch.setenv("ONEDRIVECONSUMER", str(tmp_path / "Zoë 王"))
    monkeypatch.setenv("ONEDRIVECOMMERCIAL", str(tmp_path / "OneDrive - Société"))
    for folder in (*USUAL.values(), *ONLY_REGISTERED.values(), "Société/Annuities - General"):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / "model.xlsx").touch()
    entries = []
    monkeypatch.setattr(windows, "registry_children", lambda _: entries)
    folders._synchronised_folder.cache_clear()
    return entries


def register(registry, root, mounts=REGISTERED):
    registry += ({"urlnamespace": url, "mountpoint": str(root / to), **more} for url, to, more in mounts)


@pytest.mark.parametrize("is_registered", [True, False])
def test_a_synchronised_workbook_has_its_local_folder(registry, tmp_path, is_registered):
    register(registry, tmp_path, REGISTERED if is_registered else [])
    expected = USUAL | (ONLY_REGISTERED if is_registered else {})
    found = {url: folder_of(f"{url}/model.xlsx") for url in expected}
    assert found == {url: tmp_path / folder for url, folder in expected.items()}


@pytest.mark.parametrize("is_registered", [True, False])
def test_a_workbook_with_no_copy_here_does_not_take_a_namesakes_folder(registry, tmp_path, is_registered):
    register(registry, tmp_path, REGISTERED if is_registered else [])
    places = [
        "ftp://x",
        "https://d.docs.live.net/0123/Other",
        f"{SITE}/2025",
        f"{SITE} old",
        f"{HOST}/sites/Pensions/Archive",
        f"{HOST}/sites/Annuities/Shared Documents",
        f"{HOST}/sites/Annuities/Shared Documents/Other/Q1",
    ]
    if is_registered:
        places += ["https://d.docs.live.net/4567/Work", f"{MINE}/Work".replace("/me/", "/colleague/")]
    names = ["Book1", "", *(f"{place}/model.xlsx" for place in places)]
    assert [name for name in names if folder_of(name)] == []


def test_neither_of_two_possible_copies_is_taken(registry, tmp_path):
    register(registry, tmp_path, [(SITE, "Zoë 王", {}), (SITE, "OneDrive - Société", {})])
    assert folder_of(f"{SITE}/Work/model.xlsx") is None


def test_a_copy_that_arrives_later_is_found(registry, tmp_path):
    assert folder_of(f"{SITE}/new.xlsx") is None
    (tmp_path / USUAL[SITE] / "new.xlsx").touch()
    assert folder_of(f"{SITE}/new.xlsx") == tmp_path / USUAL[SITE]


@pytest.mark.windows(only=True)
def test_the_keys_below_one_of_the_users_are_read():
    import winreg

    key = r"Software\xl_actuarial test"
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"{key}\Business1") as child:
        winreg.SetValueEx(child, "MountPoint", 0, winreg.REG_SZ, r"C:\Zoë 王")
    try:
        assert windows.registry_children(key) == [{"mountpoint": r"C:\Zoë 王"}]
    finally:
        for each in (rf"{key}\Business1", key):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, each)
    assert windows.registry_children(key) == []


def test_only_a_call_that_names_a_file_asks_for_the_folder(tmp_path):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.5\n61,1\n", encoding="utf-8")
    caller = Caller(find := MagicMock(return_value=tmp_path))
    for table in ("sult", "sult; multiply=0.9", [["age", "qx"], [60.0, 0.5], [61.0, 1.0]]):
        assert call("ANNUITY_DUE", (60, 0.0, table), caller) > 1
    find.assert_not_called()
    assert call("ANNUITY_DUE", (60, 0.0, "own.csv"), caller) == 1.5
    assert "own.csv" in [row[0] for row in call("LIST_TABLES", (), caller)]
