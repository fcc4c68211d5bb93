' Notices a formula that is filled down, and decides how many rows to read ahead of it.
'
' A run is the cells of one column whose calls differ only in typed-in cells that move with the row. Each
' has its own credit, counted in rows, since Excel may calculate several of them by turns. Reading a row
' spends credit, and an answer from the memo earns more, so good guesses grow and bad ones die out.
Option Explicit

Private Const TRIAL_ROWS As Long = 16
Private Const ROWS_EARNED As Long = 4
Private Const MAX_ROWS As Long = 1000
Private Const MAX_TRIPS_BETWEEN_TRIALS As Long = 64
Private Const MAX_RUNS As Long = 20000

' By run: its credit, and its trips with the row of the latest.
Private credits As Object
Private trips As Object
' By column and function: the latest row that needed a trip, its lags, and those of the row before.
Private latest As Object
Private recalculation As Long

' For a call that the memo lacks. The guess has no calls where the cell should go alone.
Public Function GuessAfter(ByVal cell As Range, given As Variant, parts As Variant, _
        ByVal memo As RecalculationMemo) As NextRows
    Dim guess As NextRows, site As String, moves As Variant, runParts As Variant, i As Long
    Dim runName As String, direction As Long, rowCount As Long
    Set guess = New NextRows
    Set GuessAfter = guess
    ' Whatever goes wrong with a guess, the cell still gets its own answer.
    On Error GoTo alone
    If credits Is Nothing Or recalculation <> memo.Recalculation Then Forget
    If credits.Count > MAX_RUNS Then Forget
    recalculation = memo.Recalculation

    site = cell.Worksheet.Name & "!" & cell.Column & "|" & parts(UBound(parts))
    moves = MovingArguments(site, cell.Row, given)
    runParts = parts
    For i = 0 To UBound(given)
        If moves(i) Then
            If guess.Follows(given(i), i) Then runParts(i) = given(i).Worksheet.Name & "!" & given(i).Column
        End If
    Next i
    If IsEmpty(guess.Positions) Then Exit Function

    runName = site & "|" & memo.KeyOf(runParts)
    guess.RunName = runName
    direction = CountTrip(runName, cell.Row)
    If direction = 0 Or credits.Item(runName) = 0 Then Exit Function
    rowCount = guess.RowsOfConstants(credits.Item(runName), direction)
    credits.Item(runName) = credits.Item(runName) - rowCount
    If rowCount > 0 Then guess.ReadCalls rowCount, direction, parts, memo
alone:
End Function

' A cell of this run was answered from the memo.
Public Sub Reward(ByVal runName As String)
    If runName <> "" Then Earn runName, ROWS_EARNED
End Sub

Private Sub Earn(ByVal runName As String, ByVal rowCount As Long)
    If credits.Exists(runName) Then rowCount = rowCount + credits.Item(runName)
    If rowCount > MAX_ROWS Then rowCount = MAX_ROWS
    credits.Item(runName) = rowCount
End Sub

Private Sub Forget()
    Set credits = CreateObject("Scripting.Dictionary")
    Set trips = CreateObject("Scripting.Dictionary")
    Set latest = CreateObject("Scripting.Dictionary")
End Sub

' True for each argument that is a single cell, and lags the caller by as many rows as it did in another row.
' So A2 and Data!A7 move and $A$2 does not, and nothing moves in the first row to be calculated.
Private Function MovingArguments(ByVal site As String, ByVal callerRow As Long, given As Variant) As Variant
    Dim lags As Variant, earlier As Variant, seen As Variant, moves As Variant, i As Long
    If latest.Exists(site) Then
        seen = latest.Item(site)
        ' A formula may call the function twice.
        If seen(0) = callerRow Then earlier = seen(2) Else earlier = seen(1)
    End If
    ReDim lags(0 To UBound(given))
    ReDim moves(0 To UBound(given))
    For i = 0 To UBound(given)
        lags(i) = ""
        If IsObject(given(i)) Then
            If given(i).CountLarge = 1 Then lags(i) = CStr(callerRow - given(i).Row)
        End If
        moves(i) = False
        If IsArray(earlier) And lags(i) <> "" Then moves(i) = (lags(i) = earlier(i))
    Next i
    latest.Item(site) = Array(callerRow, lags, earlier)
    MovingArguments = moves
End Function

' Gives 1 if the run is being calculated downwards, -1 if upwards, and 0 if that is not known.
Private Function CountTrip(ByVal runName As String, ByVal callerRow As Long) As Long
    Dim before As Variant, tripCount As Long
    If trips.Exists(runName) Then before = trips.Item(runName) Else before = Array(0, callerRow)
    tripCount = before(0) + 1
    trips.Item(runName) = Array(tripCount, callerRow)
    If IsTrial(tripCount) Then Earn runName, TRIAL_ROWS Else Earn runName, 0
    CountTrip = Sgn(callerRow - before(1))
End Function

' Trips 2, 4, 8 and so on get credit for nothing, to find out whether guessing pays.
Private Function IsTrial(ByVal tripCount As Long) As Boolean
    If tripCount < 2 Then Exit Function
    IsTrial = (tripCount And (tripCount - 1)) = 0 Or (tripCount Mod MAX_TRIPS_BETWEEN_TRIALS) = 0
End Function
