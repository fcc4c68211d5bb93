"""The commands on Excel's ribbon and in Calc's menu, each declared once.

A host shows `COMMANDS`. On a click it saves the workbook to `place_for_copy`, if the command reads it, and
then calls `run` and acts on the reply.
"""

from xl_actuarial.hosts.commands.catalogue import COMMANDS
from xl_actuarial.hosts.commands.declaration import TITLE, Command, MenuChoice, Reply, Request
from xl_actuarial.hosts.commands.places import place_for_copy
from xl_actuarial.hosts.commands.running import run

__all__ = ["COMMANDS", "TITLE", "Command", "MenuChoice", "Reply", "Request", "place_for_copy", "run"]
