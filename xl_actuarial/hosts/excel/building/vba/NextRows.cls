' The calls that the next rows will probably make: this one's, with its moving cells moved on.
' Only constants are read. Reading a formula that is still to be calculated makes Excel abandon the call.
Option Explicit

Private Const NO_SUCH_MEMBER As Long = 438

Public RunName As String
' The places of the moving cells among the arguments, or Empty for none.
Public Positions As Variant
' By moving cell and then by call. The first call is the cell's own, and the memo holds none of them.
Public Arguments As Variant
' Each call's key in the memo, or Empty for no calls.
Public CallKeys As Variant

Private sources As New Collection

' Takes the cell as a moving one, unless a formula gives its value.
Public Function Follows(ByVal source As Range, ByVal position As Long) As Boolean
    If Not AreConstants(source) Then Exit Function
    If IsEmpty(Positions) Then ReDim Positions(0 To 0) Else ReDim Preserve Positions(0 To sources.Count)
    Positions(sources.Count) = position
    sources.Add source
    Follows = True
End Function

' How many of the wanted rows come before the first formula, and before the edge of the sheet.
Public Function RowsOfConstants(ByVal wanted As Long, ByVal direction As Long) As Long
    Dim source As Range, room As Long
    For Each source In sources
        If direction > 0 Then room = source.Worksheet.Rows.Count - source.Row Else room = source.Row - 1
        If wanted > room Then wanted = room
        If Not AreConstants(Stretched(source, wanted, direction)) Then
            wanted = RowsBeforeFormula(source, wanted, direction)
        End If
    Next source
    RowsOfConstants = wanted
End Function

Public Sub ReadCalls(ByVal rowCount As Long, ByVal direction As Long, ByVal parts As Variant, _
        ByVal memo As RecalculationMemo)
    Dim blocks As Variant, found As Object, key As String, last As Long, distance As Long, r As Long, i As Long
    last = UBound(Positions)
    ReDim blocks(0 To last)
    For i = 0 To last
        blocks(i) = Stretched(sources.Item(i + 1), rowCount, direction).Value2
        ' Never index past the rows that came back.
        If UBound(blocks(i), 1) <= rowCount Then rowCount = UBound(blocks(i), 1) - 1
    Next i

    Set found = CreateObject("Scripting.Dictionary")
    ReDim Arguments(0 To last, 0 To rowCount)
    For distance = 0 To rowCount
        If direction > 0 Then r = 1 + distance Else r = 1 + rowCount - distance
        For i = 0 To last
            Arguments(i, found.Count) = blocks(i)(r, 1)
            parts(Positions(i)) = memo.Spelled(blocks(i)(r, 1))
        Next i
        key = memo.KeyOf(parts)
        If Not memo.Holds(key) Then found.Item(key) = True
    Next distance
    ReDim Preserve Arguments(0 To last, 0 To found.Count - 1)
    CallKeys = found.Keys
End Sub

' By halving, given that there is a formula within tooMany rows.
Private Function RowsBeforeFormula(ByVal source As Range, ByVal tooMany As Long, _
        ByVal direction As Long) As Long
    Dim safe As Long, middle As Long
    Do While tooMany - safe > 1
        middle = (safe + tooMany) \ 2
        If AreConstants(Stretched(source, middle, direction)) Then safe = middle Else tooMany = middle
    Loop
    RowsBeforeFormula = safe
End Function

' The cell, with so many rows below or above it.
Private Function Stretched(ByVal source As Range, ByVal rowCount As Long, ByVal direction As Long) As Range
    Dim topRow As Long
    If direction > 0 Then topRow = source.Row Else topRow = source.Row - rowCount
    Set Stretched = source.Worksheet.Cells(topRow, source.Column).Resize(rowCount + 1, 1)
End Function

Private Function AreConstants(ByVal area As Range) As Boolean
    If IsTrueOfNone(area.HasFormula) Then AreConstants = IsTrueOfNone(HoldsSpill(area))
End Function

' Excel answers Null for what is true of only some cells.
Private Function IsTrueOfNone(ByVal reply As Variant) As Boolean
    If Not IsNull(reply) Then IsTrueOfNone = Not reply
End Function

' Bound late, because an Excel from before dynamic arrays has no HasSpill.
Private Function HoldsSpill(ByVal area As Object) As Variant
    On Error GoTo unknown
    HoldsSpill = area.HasSpill
    Exit Function
unknown:
    HoldsSpill = (Err.Number <> NO_SUCH_MEMBER)
End Function
