import subprocess
import sys

import pytest

from tests.libreoffice import require_libreoffice
from xl_actuarial.hosts.calc.installing.uno_path import add_uno_path, remove_uno_path

pytestmark = pytest.mark.windows


def test_the_path_file_acts_only_inside_libreoffice_and_is_removed(tmp_path, monkeypatch):
    office = require_libreoffice()
    if sys.platform != "linux" or (office.program / "python").exists():
        pytest.skip("this LibreOffice has its own Python")
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    add_uno_path(office)
    (path_file,) = tmp_path.rglob("*.pth")
    unchanged = f"import sys; before = sys.path[:]\n{path_file.read_text()}assert sys.path == before"
    subprocess.run([sys.executable, "-c", unchanged], check=True)
    remove_uno_path()
    assert not path_file.exists()
