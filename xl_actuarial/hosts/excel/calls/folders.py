"""The folder of a workbook, from the full name that Excel gives it.

Excel names a workbook in OneDrive or SharePoint by its URL. Only local files are looked at, and only where
the URL says that the copy must be: beside a namesake that a search found might lie other tables.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from xl_actuarial.hosts.excel import windows

_SYNCHRONISED_KEY = r"Software\SyncEngines\Providers\OneDrive"
_PERSONAL = re.compile(r"https://d\.docs\.live\.net/[^/]+", re.IGNORECASE)
_BUSINESS = re.compile(r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+", re.IGNORECASE)
_LIBRARY = re.compile(r"https?://[^/]+/(?:sites|teams)/([^/]+)/([^/]+)", re.IGNORECASE)
_SHARED = re.compile("^(shared|freigegebene|gedeelde|delade|delte) | (partages|compartidos|condivisi)$")


class _Mount(NamedTuple):
    url: str
    folder: Path
    is_part: bool = False  # of what `url` names: some folder below it


def folder_of(full_name: str) -> Path | None:
    """None for a workbook that is not saved yet, or that has no copy on this machine."""
    if "://" in full_name:
        with suppress(OSError):
            return _synchronised_folder(full_name)
        return None
    path = Path(full_name)
    return path.parent if path.is_absolute() else None


@lru_cache(maxsize=256)
def _synchronised_folder(url: str) -> Path:
    """A miss is raised, so that it is not kept: the copy may be on its way."""
    mounts = list(_registered(url)) or _usual(url)
    folders = {copy.parent for mount in mounts for copy in _places(url, mount) if copy.is_file()}
    if len(folders) != 1:
        raise FileNotFoundError(url)
    return folders.pop()


def _registered(url: str) -> Iterator[_Mount]:
    for values in windows.registry_children(_SYNCHRONISED_KEY):
        exact, library, folder, owner, is_part = (
            str(values.get(name) or "")
            for name in ("fullremotepath", "urlnamespace", "mountpoint", "cid", "isfolderscope")
        )
        personal = _PERSONAL.match(url)
        if personal and library.rstrip("/") == personal[0].rpartition("/")[0]:
            library = f"{library.rstrip('/')}/{owner}" if owner else personal[0]
        if folder and (exact or library):
            yield _Mount(exact or library, Path(folder), is_part == "1" and not exact)


def _usual(url: str) -> Iterator[_Mount]:
    """OneDrive's default layout, for where the registry, which Microsoft does not document, lists nothing."""
    for pattern, variable in ((_PERSONAL, "ONEDRIVECONSUMER"), (_BUSINESS, "ONEDRIVECOMMERCIAL")):
        if (drive := pattern.match(url)) and (root := os.environ.get(variable) or os.environ.get("ONEDRIVE")):
            yield _Mount(drive[0], Path(root))
    if (library := _LIBRARY.match(url)) and (root := os.environ.get("ONEDRIVECOMMERCIAL")):
        site, title = (unquote(name).casefold() for name in library.groups())
        with suppress(OSError):
            for folder in Path(root).with_name(Path(root).name.removeprefix("OneDrive - ")).iterdir():
                # "Freigegebene Dokumente" of the site LifeTeam is "Life Team - Dokumente".
                local_site, _, local_title = folder.name.casefold().rpartition(" - ")
                if local_site.replace(" ", "") == site.replace(" ", ""):
                    yield _Mount(
                        library[0], folder, is_part=local_title not in (title, _SHARED.sub("", title))
                    )


def _places(url: str, mount: _Mount) -> Iterator[Path]:
    """A folder that is synchronised alone is called "Folder", "Site - Folder" or "Folder - Site"."""
    above = unquote(mount.url).casefold().rstrip("/").split("/")
    name = mount.folder.name.casefold()
    for parts in (url.split("/"), unquote(url).split("/")):
        if [unquote(part).casefold() for part in parts[: len(above)]] != above:
            continue
        below = parts[len(above) :]
        if not mount.is_part:
            yield mount.folder.joinpath(*below)
        for depth, part in enumerate(map(str.casefold, below[:-1]), 1):
            if name == part or name.endswith(f" - {part}") or name.startswith(f"{part} - "):
                yield mount.folder.joinpath(*below[depth:])
