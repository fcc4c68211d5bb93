' One click on the ribbon. Python decides everything; this saves a copy if asked, and shows the reply.
Option Explicit

Private Const TITLE As String = ${ribbon_title}
Private Const INTERRUPTED As Long = 18
' msoAutomationSecurityByUI. Otherwise a workbook that a macro opens runs its own macros unasked.
Private Const MACROS_AS_THE_USER_CHOSE As Long = 2

' The columns of Python's reply.
Private Const COPY_WANTED As Long = 0
Private Const WORKBOOK_TO_OPEN As Long = 1
Private Const PAGE_TO_OPEN As Long = 2
Private Const MESSAGE_TEXT As Long = 3
Private Const IS_WARNING As Long = 4

Public Sub Perform(ByVal tag As String)
    Dim reply As Variant, message As String, failure As String, alerts As Boolean, pointer As Long
    Dim status As Variant
    status = False
    ' Excel may refuse settings while a Protected View window is active. The command does without them.
    On Error Resume Next
    alerts = Application.DisplayAlerts
    pointer = Application.Cursor
    Application.EnableCancelKey = xlErrorHandler
    ' Or a long command is interrupted by "waiting for another application".
    Application.DisplayAlerts = False
    Application.Cursor = xlWait
    status = Application.StatusBar
    Application.StatusBar = TITLE & ": working. Large workbooks can take a few minutes."
    On Error GoTo failed
    reply = Answered(tag)
restore:
    On Error Resume Next
    ' From here no handler would take Esc. Excel enables it again when the macro ends.
    Application.EnableCancelKey = xlDisabled
    Application.Cursor = pointer
    Application.StatusBar = status
    Application.DisplayAlerts = alerts
    On Error GoTo 0

    If failure = "" Then
        failure = Opened(reply(0, WORKBOOK_TO_OPEN), reply(0, PAGE_TO_OPEN))
        message = reply(0, MESSAGE_TEXT)
    End If
    If failure <> "" Then
        If message <> "" Then failure = failure & vbLf & vbLf & message
        MsgBox failure, vbExclamation, TITLE
    ElseIf message <> "" Then
        MsgBox message, IIf(reply(0, IS_WARNING), vbExclamation, vbInformation), TITLE
    End If
    Exit Sub

failed:
    failure = "Python did not answer: run xl-actuarial doctor. " & Err.Description
    If Err.Number = INTERRUPTED Then failure = "Stopped. Your workbook is unchanged."
    Resume restore
End Sub

Private Function Answered(ByVal tag As String) As Variant
    Dim book As Workbook, request As Variant, reply As Variant
    Set book = Application.ActiveWorkbook
    request = Array(tag, "", "", "", "", "")
    If Not book Is Nothing Then
        request(1) = book.Name
        request(2) = book.FullName
        NameActiveCell request
    End If
    reply = Python.Ask("command", request)
    If reply(0, COPY_WANTED) <> "" Then
        request(5) = reply(0, COPY_WANTED)
        SaveCopy book, request(5)
        reply = Python.Ask("command", request)
    End If
    Answered = reply
End Function

' A chart sheet has none.
Private Sub NameActiveCell(request As Variant)
    On Error Resume Next
    request(3) = Application.ActiveCell.Worksheet.Name
    request(4) = Application.ActiveCell.Address(False, False)
End Sub

' Python tells the user if there is no copy, and tidies up either way.
Private Sub SaveCopy(ByVal book As Workbook, ByVal path As String)
    Dim wasSaved As Boolean
    wasSaved = book.Saved
    On Error Resume Next
    book.SaveCopyAs path
    If book.Saved <> wasSaved Then book.Saved = wasSaved
End Sub

' "" or else why not.
Private Function Opened(ByVal bookPath As String, ByVal pagePath As String) As String
    Dim security As Long
    security = Application.AutomationSecurity
    On Error GoTo failed
    If bookPath <> "" Then
        Application.AutomationSecurity = MACROS_AS_THE_USER_CHOSE
        Application.Workbooks.Open bookPath
    ElseIf pagePath <> "" Then
        ThisWorkbook.FollowHyperlink pagePath
    End If
    Application.AutomationSecurity = security
    Exit Function

failed:
    Opened = "Excel could not open " & bookPath & pagePath & ": open it yourself. " & Err.Description
    Application.AutomationSecurity = security
End Function
