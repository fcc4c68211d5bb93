Option Explicit

Private WithEvents host As Application
Private rebinder As New FormulaRebinder
Private wizard As New WizardHelp
Private leavingProtectedView As String

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    wizard.Offer
    For Each book In Application.Workbooks
        Tell rebinder.Rebind(book)
    Next book
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    Dim trouble As String
    trouble = rebinder.Rebind(Wb)
    ' After Enable Editing this event comes while the Protected View window still makes Excel refuse changes.
    If Application.ProtectedViewWindows.Count > 0 Then leavingProtectedView = Wb.Name Else Tell trouble
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If Wb.Name = leavingProtectedView Then
        leavingProtectedView = ""
        Tell rebinder.Rebind(Wb)
    End If
    wizard.Offer
End Sub

' A message box would hold up for ever a script that drives Excel unseen, or with alerts off.
Private Sub Tell(ByVal trouble As String)
    If trouble = "" Then Exit Sub
    If Application.Visible And Application.DisplayAlerts Then
        MsgBox trouble, vbExclamation, ${category}
    Else
        Application.StatusBar = Left$(Replace(trouble, vbLf, " "), 255)
    End If
End Sub
