' What the function wizard shows, written from the functions' declarations.
Option Explicit

Private Const CATEGORY As String = ${category}

Private isRegistered As Boolean
Private wasShown As Boolean

' Excel refuses MacroOptions until a visible workbook is open, so this is called until it works.
Public Sub Offer()
    If isRegistered Then Exit Sub
    Register
    If Not (isRegistered Or wasShown Or Application.ActiveWorkbook Is Nothing) Then RegisterWhileShown
    ThisWorkbook.Saved = True
End Sub

' Some versions refuse it even then, for as long as the add-in is hidden. That flickers, so it is tried once.
Private Sub RegisterWhileShown()
    Dim usersBook As Workbook, hadEvents As Boolean, wasUpdating As Boolean, usersCancelKey As Long
    wasShown = True
    On Error Resume Next
    Set usersBook = Application.ActiveWorkbook
    usersCancelKey = Application.EnableCancelKey
    hadEvents = Application.EnableEvents
    wasUpdating = Application.ScreenUpdating
    Application.EnableCancelKey = xlDisabled
    Application.EnableEvents = False
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    Register
    ThisWorkbook.IsAddin = True
    usersBook.Activate
    Application.ScreenUpdating = wasUpdating
    Application.EnableEvents = hadEvents
    Application.EnableCancelKey = usersCancelKey
End Sub

Private Sub Register()
    On Error GoTo refused
${calls}
    isRegistered = True
refused:
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, Optional arguments As Variant)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, _
        Category:=CATEGORY, ArgumentDescriptions:=arguments
End Sub
${procedures}
