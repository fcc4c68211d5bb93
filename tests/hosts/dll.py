"""The way from the interpreted VBA to Python: xlwings' own DLL on Windows, or a direct call anywhere."""

import ctypes
from importlib import import_module
from pathlib import PureWindowsPath

from pyopenvba.interpreter import MISSING, VBAInt, VBAObject, VBARuntimeError, method

from tests.hosts import com
from tests.hosts.vba_values import as_pywin32_gives, to_vba
from xl_actuarial.hosts.excel.building.addin import library_names
from xl_actuarial.hosts.excel.building.binding import Binding, this_python

BINDING = Binding(PureWindowsPath(r"C:\Zoë's 王 & co\venv\Scripts\python.exe"), PureWindowsPath(r"C:\Zoë"))

# The interpreter has no Declare, so these pass each call on to a Dll.
DECLARED_FUNCTIONS = """
Function StrPtr(text)
    StrPtr = text
End Function
Function LoadLibraryW(path)
    LoadLibraryW = Application.Dll.Load(path)
End Function
Function XLPyDLLActivateAuto(result, commandLine, mode)
    If mode = -1 Then Application.Dll.Finish commandLine: Exit Function
    result = Application.Dll.Start(commandLine)
    If result = "" Then Set result = Application.Dll Else XLPyDLLActivateAuto = -2147467259
End Function
Function XLPy()
    Set XLPy = Application.Dll
End Function
"""


class Dll(VBAObject):
    """Calls Python in this process. It records what the VBA asks, and a test can make each step fail."""

    binding = BINDING

    def __init__(self):
        self.loaded, self.started, self.ended, self.requests = [], [], [], []
        self.is_found, self.start_failure, self.is_running = True, "", True

    @method(name="Load")
    def vba_load(self, path):
        self.loaded.append(path)
        return VBAInt(self.load(path), "Long")

    @method(name="Start")
    def vba_start(self, command_line):
        self.started.append(command_line)
        return self.start(command_line)

    @method(name="Finish")
    def vba_end(self, command_line):
        self.ended.append(command_line)
        self.end(command_line)

    @method(name="CallUDF")
    def vba_call_udf(self, module, name, arguments, workbook=MISSING, caller=MISSING):
        if not self.is_running:
            raise VBARuntimeError(com.SERVER_UNAVAILABLE, "The remote server machine is unavailable")
        self.requests.append(as_pywin32_gives(arguments))
        return self.call_udf(module, name, arguments)

    def load(self, path):
        return self.is_found

    def start(self, command_line):
        """Gives the reason for a failure, or an empty text."""
        self.is_running = not self.start_failure
        return self.start_failure

    def end(self, command_line):
        self.is_running = False

    def call_udf(self, module, name, arguments):
        [[result]] = getattr(import_module(module), name)(*as_pywin32_gives(arguments))
        return to_vba(result, lower=0)


class RealDll(Dll):
    """Loads the library and starts the command that the VBA names, and calls that process over COM.

    The DLL keeps one process for each command line, and ends it when ours ends.
    """

    server = None

    def __init__(self, binding=None):
        super().__init__()
        self.binding = binding or this_python()
        ctypes.windll.ole32.CoInitialize(None)

    def load(self, path):
        return bool(ctypes.windll.kernel32.LoadLibraryW(path))

    def start(self, command_line):
        failed, result = self._activate(command_line, 1)
        self.server = None if failed else result
        return result if failed else ""

    def end(self, command_line):
        self._activate(command_line, -1)

    def _activate(self, command_line, mode):
        if self.server:
            self.server.release()
        self.server, result = None, com.Variant()
        # As VBA's Declare does, we name the DLL without its folder and pass the text in the ANSI code page.
        library = ctypes.WinDLL(self.library_name(), winmode=0)
        failed = library.XLPyDLLActivateAuto(
            ctypes.byref(result), command_line.encode("mbcs", "replace"), mode
        )
        return failed, com.from_variant(result)

    def call_udf(self, module, name, arguments):
        return self.server.call("CallUDF", module, name, arguments)

    @staticmethod
    def library_name():
        return library_names()[0]
