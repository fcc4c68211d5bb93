' Answers a repeated call without a trip to Python. Keys hold the arguments' exact values, so only an
' edited table file could make an answer stale; hence the memo ends with the recalculation.
Option Explicit

Private Const MAX_ANSWERS As Long = 50000
Private Const MAX_BLOCKS As Long = 32
Private Const MAX_BLOCK_CELLS As Long = 20000
Private Const MAX_IDLE_SECONDS As Double = 1

Private WithEvents host As Application
' When answers is full it becomes older, so that rows which were read ahead stay until they are called.
Private answers As Object
Private older As Object
Private lastUse As Double

' A table's cells are too long for a key: each distinct block is kept once, and the key names it.
Private blockCells() As Variant
Private blockShapes() As String
Private blockCount As Long
Private generation As Long

Private Sub Class_Initialize()
    Set host = Application
    ReDim blockCells(1 To MAX_BLOCKS)
    ReDim blockShapes(1 To MAX_BLOCKS)
    ' Where a policy blocks the scripting library, there is simply no memo.
    On Error Resume Next
    Set older = CreateObject("Scripting.Dictionary")
    Set answers = CreateObject("Scripting.Dictionary")
End Sub

Private Sub host_AfterCalculate()
    Forget
End Sub

' AfterCalculate waits for every query in the background; this does not.
Private Sub host_SheetCalculate(ByVal Sh As Object)
    Forget
End Sub

Private Sub Forget()
    If answers Is Nothing Then Exit Sub
    answers.RemoveAll
    older.RemoveAll
    blockCount = 0
    generation = generation + 1
End Sub

' Changes whenever the memo forgets.
Public Property Get Recalculation() As Long
    Recalculation = generation
End Property

' A text for each value and then the context, or Empty for a call that is not to be remembered.
Public Function PartsOf(ByVal context As String, values As Variant) As Variant
    Dim i As Long, parts As Variant
    If answers Is Nothing Then Exit Function
    ' With events off, nothing would tell that the recalculation has ended.
    If Not Application.EnableEvents Then
        Forget
        Exit Function
    End If
    ' Nor does any event follow the function wizard or an interrupted recalculation.
    If Abs(Timer - lastUse) > MAX_IDLE_SECONDS Then Forget
    lastUse = Timer

    ReDim parts(0 To UBound(values) + 1)
    For i = 0 To UBound(values)
        If IsArray(values(i)) Then parts(i) = BlockName(values(i)) Else parts(i) = Spelled(values(i))
        If parts(i) = "" Then Exit Function
    Next i
    parts(UBound(parts)) = context
    PartsOf = parts
End Function

Public Function KeyOf(parts As Variant) As String
    If IsArray(parts) Then KeyOf = Join(parts, "|")
End Function

Public Function Holds(ByVal key As String) As Boolean
    If key = "" Then Exit Function
    If answers.Exists(key) Then Holds = True Else Holds = older.Exists(key)
End Function

Public Function Recall(ByVal key As String) As Variant
    If answers.Exists(key) Then Recall = answers.Item(key) Else Recall = older.Item(key)
End Function

Public Sub Keep(ByVal key As String, entry As Variant)
    If answers.Count >= MAX_ANSWERS Then
        Set older = answers
        Set answers = CreateObject("Scripting.Dictionary")
    End If
    answers.Item(key) = entry
End Sub

' Time spent waiting for Python is not idle.
Public Sub StayAwake()
    lastUse = Timer
End Sub

Public Function Spelled(value As Variant) As String
    Dim digits As String
    Select Case VarType(value)
    Case vbString
        Spelled = "T" & Len(value) & ":" & value
    Case vbDouble
        ' CStr stops at 15 digits, so what it drops goes in too.
        digits = CStr(value)
        Spelled = "N" & digits & ":" & CStr(value - CDbl(digits))
    Case vbEmpty, vbBoolean, vbError
        Spelled = "V" & CStr(value)
    End Select
End Function

Private Function BlockName(block As Variant) As String
    Dim shape As String, rowCount As Long, columnCount As Long, flat As Variant, value As Variant, i As Long
    rowCount = UBound(block, 1) - LBound(block, 1) + 1
    columnCount = SecondLength(block)
    shape = rowCount & "x" & columnCount
    If columnCount = 0 Then columnCount = 1
    If CDbl(rowCount) * columnCount > MAX_BLOCK_CELLS Then Exit Function

    For i = 1 To blockCount
        If blockShapes(i) = shape Then
            If SameCells(block, blockCells(i)) Then Exit For
        End If
    Next i
    If i > MAX_BLOCKS Then Exit Function
    BlockName = "B" & generation & ":" & i
    If i <= blockCount Then Exit Function

    ReDim flat(1 To rowCount * columnCount)
    i = 0
    For Each value In block
        i = i + 1
        flat(i) = value
    Next value
    blockCount = blockCount + 1
    blockShapes(blockCount) = shape
    blockCells(blockCount) = flat
End Function

' 0 for an array of one dimension, which is how Excel passes {1,2,3}.
Private Function SecondLength(block As Variant) As Long
    On Error Resume Next
    SecondLength = UBound(block, 2) - LBound(block, 2) + 1
End Function

Private Function SameCells(block As Variant, flat As Variant) As Boolean
    Dim value As Variant, i As Long
    For Each value In block
        i = i + 1
        If VarType(value) <> VarType(flat(i)) Then Exit Function
        If IsError(value) Then
            If CStr(value) <> CStr(flat(i)) Then Exit Function
        ElseIf value <> flat(i) Then
            Exit Function
        End If
    Next value
    SameCells = True
End Function
