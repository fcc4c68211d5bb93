' One call from a cell: values out to Python, and its answer back with true error values.
Option Explicit

' Below this many cells, reading a range costs less than asking for the used range.
Private Const TRIM_ABOVE As Long = 5000

' An entry of the memo: the answer, the run of cells that asked for it, and a message not yet in the log.
Private Const ENTRY_ANSWER As Long = 0
Private Const ENTRY_RUN As Long = 1
Private Const ENTRY_MESSAGE As Long = 2

Private memo As New RecalculationMemo
Private runs As New FilledRuns
' The function, message and cell of each error taken from the memo, for the next trip to put in the log.
Private failures As Variant

Public Function Answer(ByVal functionName As String, given As Variant, ByVal isVolatile As Boolean) As Variant
    Dim cell As Range, book As Workbook, values As Variant, i As Long, last As Long
    Dim fullSizes As String, bookPath As String, place As String, summing As String, uses1904 As Boolean
    Dim parts As Variant, key As String, guess As NextRows, runName As String, result As Variant
    On Error GoTo failed

    values = Array()
    last = LastWritten(given)
    If last >= 0 Then ReDim values(0 To last)
    For i = 0 To last
        If IsObject(given(i)) Then
            If Not ReadRange(given(i), i, values, fullSizes) Then GoTo failed
        ElseIf Not IsMissing(given(i)) Then
            values(i) = given(i)
        End If
    Next i

    If TypeName(Application.Caller) = "Range" Then
        Set cell = Application.Caller
        Set book = cell.Worksheet.Parent
    Else
        Set book = Application.ActiveWorkbook
    End If
    If Not book Is Nothing Then
        bookPath = book.FullName
        uses1904 = book.Date1904
    End If

    If Not (cell Is Nothing Or isVolatile) Then
        parts = memo.PartsOf(functionName & "|" & bookPath & "|" & uses1904 & "|" & fullSizes, values)
        key = memo.KeyOf(parts)
    End If
    If memo.Holds(key) Then
        Answer = Remembered(key, functionName, cell, True)
        Exit Function
    End If

    If key <> "" Then
        Set guess = runs.GuessAfter(cell, given, parts, memo)
        runName = guess.RunName
        If IsArray(guess.CallKeys) Then
            KeepAll guess, Ask("answer_rows", Array(functionName, values, fullSizes, bookPath, uses1904, _
                failures, guess.Positions, guess.Arguments))
        End If
        If memo.Holds(key) Then
            Answer = Remembered(key, functionName, cell, False)
            Exit Function
        End If
    End If

    If Not cell Is Nothing Then place = PlaceOf(cell)
    If fullSizes <> "" And Not cell Is Nothing Then summing = FormulaIfSumming(cell)
    result = Ask("answer", Array(functionName, values, fullSizes, bookPath, place, uses1904, summing, failures))
    If key <> "" Then memo.StayAwake
    RestoreErrors result
    If key <> "" And Not IsArray(result) Then memo.Keep key, Array(result, runName, "")
    Answer = result
    Exit Function

failed:
    If isVolatile Then
        ' The function that lists errors is the one place to say why there is no Python.
        Answer = "Python did not answer: run xl-actuarial doctor. " & Err.Description
    Else
        Answer = CVErr(xlErrValue)
    End If
End Function

' The omitted arguments at the end are not sent: "term=" needs a value after it, which a blank cell is.
Private Function LastWritten(given As Variant) As Long
    Dim i As Long
    For i = UBound(given) To 0 Step -1
        If IsObject(given(i)) Then Exit For
        If Not IsMissing(given(i)) Then Exit For
    Next i
    LastWritten = i
End Function

Private Function Ask(ByVal task As String, arguments As Variant) As Variant
    Ask = Python.Ask(task, arguments)
    failures = Empty
End Function

Private Sub KeepAll(ByVal guess As NextRows, results As Variant)
    Dim callKeys As Variant, i As Long
    memo.StayAwake
    If Not IsArray(results) Then Exit Sub
    RestoreErrors results
    callKeys = guess.CallKeys
    For i = 0 To UBound(callKeys)
        memo.Keep callKeys(i), Array(results(i, 0), guess.RunName, results(i, 1))
    Next i
End Sub

Private Function Remembered(ByVal key As String, ByVal functionName As String, ByVal cell As Range, _
        ByVal savesTrip As Boolean) As Variant
    Dim entry As Variant
    entry = memo.Recall(key)
    Remembered = entry(ENTRY_ANSWER)
    If savesTrip Then runs.Reward entry(ENTRY_RUN)
    If entry(ENTRY_MESSAGE) = "" Then Exit Function

    If IsEmpty(failures) Then ReDim failures(0 To 0) Else ReDim Preserve failures(0 To UBound(failures) + 1)
    failures(UBound(failures)) = Array(functionName, entry(ENTRY_MESSAGE), PlaceOf(cell))
    entry(ENTRY_MESSAGE) = ""
    memo.Keep key, entry
End Function

Private Function PlaceOf(ByVal cell As Range) As String
    PlaceOf = cell.Worksheet.Name & "!" & cell.Address(False, False)
End Function

' SUMPRODUCT may need the rows that were trimmed, which Python tells from the formula.
Private Function FormulaIfSumming(ByVal cell As Range) As String
    Dim formula As String
    ' A protected sheet may hide it, which is no reason for the cell to fail.
    On Error Resume Next
    formula = cell.Cells(1, 1).Formula
    If InStr(formula, "SUMPRODUCT(") > 0 Then FormulaIfSumming = formula
End Function

' False where there is nothing sound to send.
Private Function ReadRange(ByVal source As Range, ByVal position As Long, values As Variant, _
        fullSizes As String) As Boolean
    Dim used As Range, rowCount As Long, columnCount As Long
    ' Value2 would give the first area alone.
    If source.Areas.Count > 1 Then Exit Function

    If source.CountLarge > TRIM_ABOVE Then
        ' Only the bottom and the right are cut, so that a row keeps its place in every argument.
        rowCount = source.Rows.Count
        columnCount = source.Columns.Count
        fullSizes = fullSizes & position & " " & rowCount & " " & columnCount & ";"
        Set used = source.Worksheet.UsedRange
        Set source = source.Resize(Kept(rowCount, used.Row + used.Rows.Count - source.Row), _
            Kept(columnCount, used.Column + used.Columns.Count - source.Column))
    End If
    values(position) = source.Value2

    ' A formula that is still to be calculated reads as empty. Excel calls again once it has a value.
    If IsEmpty(values(position)) Then
        If source.HasFormula Then Exit Function
    End If
    ReadRange = True
End Function

' Never fewer than two, or a range would turn into a single value.
Private Function Kept(ByVal inRange As Long, ByVal inUse As Long) As Long
    If inUse < 2 Then inUse = 2
    If inUse < inRange Then Kept = inUse Else Kept = inRange
End Function

' Python sends every number as a Double, and an error as its COM code: a Long whose low half is
' Excel's number for it.
Private Sub RestoreErrors(result As Variant)
    Dim r As Long, c As Long
    If IsArray(result) Then
        For c = LBound(result, 2) To UBound(result, 2)
            For r = LBound(result, 1) To UBound(result, 1)
                If VarType(result(r, c)) = vbLong Then result(r, c) = CVErr(result(r, c) And 65535)
            Next r
        Next c
    ElseIf VarType(result) = vbLong Then
        result = CVErr(result And 65535)
    End If
End Sub
