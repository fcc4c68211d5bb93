' Excel looks for a ribbon's callback in standard modules only. It is a Sub, which no cell can call.
Option Explicit
Option Private Module

Public Sub ${ribbon_callback}(ByVal control As Object)
    Dim click As New RibbonClick
    click.Perform control.Tag
End Sub
