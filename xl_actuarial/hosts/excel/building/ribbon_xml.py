"""The Actuarial tab, written from the commands."""

from xml.etree.ElementTree import Element, SubElement, tostring

from xl_actuarial.hosts.commands import COMMANDS, TITLE
from xl_actuarial.hosts.excel import RIBBON_CALLBACK

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"


def ribbon_xml() -> bytes:
    """A control's tag names its command, and after a slash its choice."""
    root = Element("customUI", xmlns=_NAMESPACE)
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="actuarial", label=TITLE)
    group = SubElement(tab, "group", id="actuarial.commands", label=TITLE)
    for command in COMMANDS.values():
        control = _control(group, command.id, command.label, command.tip, is_menu=bool(command.choices))
        control.attrib |= {"size": "large", "imageMso": command.icon}
        for choice in command.choices:
            _control(control, f"{command.id}/{choice.id}", choice.label, choice.tip)
    xml: bytes = tostring(root, "utf-8", xml_declaration=True)
    return xml


def _control(parent: Element, tag: str, label: str, tip: str, is_menu: bool = False) -> Element:
    looks = {"id": f"actuarial.{tag.replace('/', '.')}", "label": label, "screentip": label, "supertip": tip}
    if is_menu:
        return SubElement(parent, "menu", looks)
    return SubElement(parent, "button", looks | {"tag": tag, "onAction": RIBBON_CALLBACK})
