' The functions that cells call, written from their declarations. A cell can call any function of a
' standard module, so everything else is in classes.
Option Explicit

Public Python As New PythonServer
Private calculator As New CellCalculator
${wrappers}
