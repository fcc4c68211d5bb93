' Points a workbook's calls at this add-in, where they carry another machine's path to it or were
' written by a program. Python decides each formula's new text; no other formula is written.
Option Explicit

Private Const USUAL_FILE_NAME As String = ${addin_name}
Private Const INTERRUPTED As Long = 18
Private Const NO_SUCH_PROPERTY As Long = 438
Private Const LONGEST_ARRAY_FORMULA As Long = 255
' A message box holds about a thousand characters.
Private Const MOST_LISTED As Long = 5

Private functionNames As Variant
Private formulaProperty As String
Private usersSettings As Variant
Private leftCount As Long
Private leftList As String

' What the user must be told, or "" where every call is now ours.
Public Function Rebind(ByVal book As Workbook) As String
    Dim usersCancelKey As Long, stopped As String
    If book.IsAddin Then Exit Function
    leftCount = 0
    leftList = ""
    usersCancelKey = Application.EnableCancelKey
    stopped = WhatStopped(book)
    If IsArray(usersSettings) Then ApplySettings usersSettings
    usersSettings = Empty
    SetCancelKey usersCancelKey

    If leftCount > MOST_LISTED Then leftList = leftList & vbLf & "and " & (leftCount - MOST_LISTED) & " more"
    If stopped <> "" Then stopped = vbLf & stopped
    If leftList & stopped = "" Then Exit Function
    Rebind = "Some formulas in " & book.Name & " were not pointed at this add-in, and may show #NAME? " & _
        "or an old value." & vbLf & leftList & stopped
End Function

' Esc becomes an error for as long as there is a handler for it, and is then ignored: otherwise it would
' end the macro with calculation manual and events off.
Private Function WhatStopped(ByVal book As Workbook) As String
    Dim sheet As Worksheet, links As Variant, errorNumber As Long, errorText As String
    On Error GoTo stopped
    SetCancelKey xlErrorHandler
    functionNames = Split(${function_names}, " ")
    formulaProperty = PropertyThatSpills()
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then RepointLinks book, links
    For Each sheet In book.Worksheets
        RebindSheet sheet, links, book.HasVBProject
    Next sheet
    SetCancelKey xlDisabled
    Exit Function
stopped:
    errorNumber = Err.Number
    errorText = Err.Description
    SetCancelKey xlDisabled
    If errorNumber = INTERRUPTED Then
        WhatStopped = "Esc stopped the work. Open the workbook again to finish it."
    Else
        WhatStopped = "The work failed (" & Left$(errorText, 200) & "). " & _
            "Run xl-actuarial doctor, then open the workbook again."
    End If
End Function

' Excel may refuse settings while a Protected View window is active. This clears Err.
Private Sub SetCancelKey(ByVal setting As Long)
    On Error Resume Next
    Application.EnableCancelKey = setting
End Sub

' For a handler that lets the work go on after any other error.
Private Sub StopIfInterrupted(ByVal errorNumber As Long)
    If errorNumber = INTERRUPTED Then Err.Raise INTERRUPTED
End Sub

' Before dynamic arrays Excel had no Formula2; since then, writing Formula stops a spill.
Private Function PropertyThatSpills() As String
    PropertyThatSpills = "Formula2"
    On Error GoTo refused
    CallByName ThisWorkbook.Worksheets(1).Range("A1"), "Formula2", VbGet
    Exit Function
refused:
    If Err.Number = NO_SUCH_PROPERTY Then PropertyThatSpills = "Formula" Else StopIfInterrupted Err.Number
End Function

Private Sub RepointLinks(ByVal book As Workbook, links As Variant)
    Dim link As Variant, fileName As String
    For Each link In links
        fileName = LCase$(Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1))
        If fileName = USUAL_FILE_NAME Or fileName = LCase$(ThisWorkbook.Name) Then
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then RepointLink book, link
        End If
    Next link
End Sub

' Where Excel refuses, each formula that carries the path is written, or listed, in its turn.
Private Sub RepointLink(ByVal book As Workbook, ByVal link As String)
    On Error GoTo refused
    book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Exit Sub
refused:
    StopIfInterrupted Err.Number
End Sub

Private Sub RebindSheet(ByVal sheet As Worksheet, links As Variant, ByVal hasMacros As Boolean)
    Dim found As Range, area As Range, formulas As Variant, changes As Variant, i As Long
    Set found = CellsWithFormulas(sheet)
    If found Is Nothing Then Exit Sub
    For Each area In found.Areas
        formulas = FormulasOf(area)
        If MentionsUs(formulas) Then
            changes = Python.Ask("rebind", Array(formulas, area.Value2, links, hasMacros, ThisWorkbook.Name))
            If IsArray(changes) Then
                If sheet.ProtectContents Then
                    Leave sheet.Name, "the sheet is protected. Unprotect it, save and open again."
                    Exit Sub
                End If
                For i = LBound(changes, 1) To UBound(changes, 1)
                    Rewrite area.Cells(changes(i, 0), changes(i, 1)), changes(i, 2)
                Next i
            End If
        End If
    Next area
End Sub

' SpecialCells raises an error where there are no formulas, and may on a protected sheet.
Private Function CellsWithFormulas(ByVal sheet As Worksheet) As Range
    On Error GoTo none
    Set CellsWithFormulas = sheet.Cells.SpecialCells(xlCellTypeFormulas)
    Exit Function
none:
    StopIfInterrupted Err.Number
    If sheet.ProtectContents Then Set CellsWithFormulas = sheet.UsedRange
End Function

' A protected sheet may hide its formulas, which are then no sign that it calls us.
Private Function FormulasOf(ByVal area As Range) As Variant
    If area.Worksheet.ProtectContents Then On Error GoTo hidden
    FormulasOf = CallByName(area, formulaProperty, VbGet)
    Exit Function
hidden:
    StopIfInterrupted Err.Number
End Function

' A quick look, so that Python is not started for a workbook that has no use for it.
Private Function MentionsUs(ByVal formulas As Variant) As Boolean
    Dim formula As Variant, functionName As Variant
    If Not IsArray(formulas) Then formulas = Array(formulas)
    For Each formula In formulas
        If InStr(formula, "_") > 0 Then
            formula = UCase$(formula)
            For Each functionName In functionNames
                MentionsUs = InStr(formula, functionName & "(") > 0
                If MentionsUs Then Exit Function
            Next functionName
        End If
    Next formula
End Function

Private Sub Rewrite(ByVal cell As Range, ByVal formula As String)
    Dim isArrayFormula As Boolean
    isArrayFormula = IsInFixedArray(cell)
    If isArrayFormula Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
    End If
    If cell.NumberFormat = "@" Then
        ' It would keep the formula as text, which SUM skips.
        Leave PlaceOf(cell), "formatted as text. Format it as General, save and open again."
        Exit Sub
    ElseIf isArrayFormula And Len(formula) > LONGEST_ARRAY_FORMULA Then
        Leave PlaceOf(cell), "an array formula of over 255 characters. Enter it again with Ctrl+Shift+Enter."
        Exit Sub
    End If

    If Not IsArray(usersSettings) Then
        ' Or a write would grow a table beside it, fill a table's column, run Change macros and recalculate.
        usersSettings = Array(Application.AutoCorrect.AutoExpandListRange, _
            Application.AutoCorrect.AutoFillFormulasInLists, Application.EnableEvents, Application.Calculation)
        ApplySettings Array(False, False, False, xlCalculationManual)
    End If
    On Error GoTo refused
    If isArrayFormula Then
        cell.CurrentArray.FormulaArray = formula
    Else
        CallByName cell, formulaProperty, VbLet, formula
    End If
    Exit Sub
refused:
    StopIfInterrupted Err.Number
    Leave PlaceOf(cell), "Excel refused the formula. Enter it again."
End Sub

' Written through FormulaArray, a spill would keep its present size for good.
Private Function IsInFixedArray(ByVal cell As Range) As Boolean
    IsInFixedArray = cell.HasArray
    If IsInFixedArray And formulaProperty = "Formula2" Then IsInFixedArray = Not CallByName(cell, "HasSpill", VbGet)
End Function

Private Function PlaceOf(ByVal cell As Range) As String
    PlaceOf = cell.Worksheet.Name & "!" & cell.Address(False, False)
End Function

Private Sub Leave(ByVal place As String, ByVal reason As String)
    leftCount = leftCount + 1
    If leftCount <= MOST_LISTED Then leftList = leftList & vbLf & place & ": " & reason
End Sub

Private Sub ApplySettings(settings As Variant)
    ' One that Excel refuses must not keep the others from being put back.
    On Error Resume Next
    Application.AutoCorrect.AutoExpandListRange = settings(0)
    Application.AutoCorrect.AutoFillFormulasInLists = settings(1)
    Application.EnableEvents = settings(2)
    Application.Calculation = settings(3)
End Sub
