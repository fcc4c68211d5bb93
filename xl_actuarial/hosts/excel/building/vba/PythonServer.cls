' Starts our Python through xlwings' DLL and passes requests to it. Nothing here reads a workbook or a
' settings file, and being in a class, none of it can be called from a cell.
Option Explicit

${xlwings_declarations}
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private Const BRIDGE As String = "xl_actuarial.hosts.excel.bridge"
Private Const END_SERVER As Long = -1
Private Const START_SERVER As Long = 1

Private server As Object
Private commandLine As String
Private startCount As Long
Private failure As String
Private retryAt As Date

Public Function Ask(ByVal task As String, arguments As Variant) As Variant
    Dim errorNumber As Long, errorText As String
    If server Is Nothing Then
        Start
    Else
        On Error GoTo failed
    End If
    ' The brackets send the arguments by value, so that COM does not carry them back again.
    Ask = server.CallUDF(BRIDGE, task, (arguments))
    Exit Function
failed:
    errorNumber = Err.Number
    errorText = Err.Description
    ' Esc, or a fault in one request, is no reason to lose Python with its tables and its list of errors.
    If IsAlive() Then Err.Raise errorNumber, "xl_actuarial", errorText
    Start
    Ask = server.CallUDF(BRIDGE, task, (arguments))
End Function

Private Function IsAlive() As Boolean
    On Error Resume Next
    IsAlive = server.CallUDF(BRIDGE, "echo", Array(True))
End Function

Private Sub Start()
    Dim library As String, started As Variant
    Set server = Nothing
    ' A start can take two minutes to fail: the other cells must not each wait for their own.
    If Now >= retryAt Then
#If Win64 Then
        library = ${library_64}
#Else
        library = ${library_32}
#End If
        ' Once it is loaded by its full path, Windows searches no folder for the DLL that Declare names.
        If LoadLibraryW(StrPtr(library)) = 0 Then
            failure = "Could not load " & library
        ElseIf Not Activated(started) Then
            failure = started
        Else
            Set server = started
            Exit Sub
        End If
        retryAt = DateAdd("s", 30, Now)
    End If
    Err.Raise vbObjectError + 513, "xl_actuarial", failure
End Sub

' The DLL keeps one server and one class id for each command line, and knows only one of the ways in which
' a server can be dead. So each new start has a line of its own, by a macro that expands to nothing.
Private Function Activated(started As Variant) As Boolean
    If startCount > 0 Then XLPyDLLActivateAuto started, commandLine, END_SERVER
    commandLine = ${command_line}
    If startCount > 0 Then commandLine = commandLine & "$(?start" & startCount & ")"
    startCount = startCount + 1
    Activated = XLPyDLLActivateAuto(started, commandLine, START_SERVER) = 0
End Function
