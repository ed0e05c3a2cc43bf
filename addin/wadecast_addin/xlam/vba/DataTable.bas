' Keeps the outlook in an Excel table. Its cells are written over and never deleted, so users'
' formulas on it hold from month to month. The names are those of data_table.py.
Option Explicit
Option Private Module

Private Const TableName As String = "WadecastData"
Private Const SheetName As String = "Wadecast data"
Private Const Headings As String = "Part|Line|Period|Version|Value"
Private Const Mark As String = "Data format "
Private Const OwnColumns As Long = 5
' How far to the right of the table its mark is looked for.
Private Const MarkWithin As Long = 10

' A table that is there is refreshed unasked, or it would go stale. `remark` gains what to say.
Public Sub KeepDataTable(ByVal book As Object, ByVal isWanted As Boolean, ByRef remark As String)
    Dim table As Object, source As Object, fresh As Object, reply As Variant, obstacle As String
    FindTable book, table
    If table Is Nothing And Not isWanted Then Exit Sub
    CloseSideBook
    Demand "data table", Array(isWanted), reply
    If UBound(reply) >= ReplyCells Then remark = Trim(remark & " " & reply(ReplyCells))
    If reply(ReplyMessage) = "" Then Exit Sub
    OpenOnTheSide reply(ReplyMessage), source
    Set fresh = source.Worksheets(1).ListObjects(1)
    book.Activate
    If table Is Nothing Then
        AddTable book, fresh, obstacle
    Else
        FindObstacle table, fresh, obstacle
        If obstacle = "" Then WriteOver table, fresh
    End If
    If obstacle <> "" Then remark = Trim(remark & " The data table was not written, because " & obstacle & " Then press Outlook again.")
End Sub

' On whichever sheet the user has put it.
Private Sub FindTable(ByVal book As Object, ByRef found As Object)
    Dim sheet As Object, table As Object
    For Each sheet In book.Worksheets
        For Each table In sheet.ListObjects
            If LCase(table.Name) = LCase(TableName) Then Set found = table
        Next table
    Next sheet
End Sub

Private Sub AddTable(ByVal book As Object, ByVal fresh As Object, ByRef obstacle As String)
    Dim sheet As Object, i As Long
    For Each sheet In book.Sheets
        If LCase(sheet.Name) = LCase(SheetName) Then obstacle = "the sheet " & sheet.Name & " has no table named " & TableName & ". Give its table that name, or rename the sheet."
    Next sheet
    If obstacle <> "" Then Exit Sub
    Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count))
    sheet.Name = SheetName
    For i = 1 To OwnColumns + 2
        sheet.Cells(1, i).Value2 = fresh.Parent.Cells(1, i).Value2
        sheet.Columns(i).ColumnWidth = fresh.Parent.Columns(i).ColumnWidth
    Next i
    sheet.ListObjects.Add(1, sheet.Cells(1, 1).Resize(2, OwnColumns), , 1).Name = TableName ' xlSrcRange, xlYes
    WriteOver sheet.ListObjects(1), fresh
End Sub

Private Sub FindObstacle(ByVal table As Object, ByVal fresh As Object, ByRef obstacle As String)
    Dim found As String, markCell As Object, moreRows As Long, i As Long
    For i = 1 To table.ListColumns.Count
        If i <= OwnColumns Then found = found & "|" & table.ListColumns(i).Name
        If i > OwnColumns Then
            If HoldsEntries(table.ListColumns(i).DataBodyRange) Then obstacle = "what is typed in its column " & table.ListColumns(i).Name & " would end up beside other rows. Keep only formulas there."
        End If
    Next i
    moreRows = fresh.ListRows.Count - table.ListRows.Count
    If moreRows > 0 Then
        If Application.WorksheetFunction.CountA(table.Range.Offset(table.Range.Rows.Count).Resize(moreRows)) > 0 Then obstacle = "it would grow over the cells below it. Move those."
    End If
    If Mid(found, 2) <> Headings Or Not table.ShowHeaders Then obstacle = "its first columns are no longer headed " & Replace(Headings, "|", ", ") & ". Put those back."
    If table.Parent.ProtectContents Then obstacle = "its sheet is protected. Choose Review > Unprotect Sheet there."
    If obstacle <> "" Then Exit Sub
    FindMark table, markCell
    If markCell Is Nothing Then Exit Sub
    If FormatIn(markCell) > FormatIn(fresh.Parent.Cells(1, OwnColumns + 2)) Then obstacle = "a later Wadecast wrote it. Upgrade this one."
End Sub

Private Function HoldsEntries(ByVal cells As Object) As Boolean
    If cells Is Nothing Then Exit Function
    ' It is Null if only some are formulas.
    If IsNull(cells.HasFormula) Then
        HoldsEntries = True
    ElseIf Not cells.HasFormula Then
        HoldsEntries = Application.WorksheetFunction.CountA(cells) > 0
    End If
End Function

Private Sub FindMark(ByVal table As Object, ByRef found As Object)
    Dim cell As Object
    For Each cell In table.HeaderRowRange.Cells(1, table.ListColumns.Count + 1).Resize(1, MarkWithin).Cells
        If VarType(cell.Value2) = vbString Then
            If Left(cell.Value2, Len(Mark)) = Mark Then Set found = cell
        End If
    Next cell
End Sub

Private Function FormatIn(ByVal markCell As Object) As Long
    FormatIn = Val(Mid(markCell.Value2, Len(Mark) + 1))
End Function

Private Sub WriteOver(ByVal table As Object, ByVal fresh As Object)
    Dim lastOld As Object, hadTotals As Boolean, before As Long, after As Long, i As Long
    ' A paste reaches only a filter's visible rows. Hiding a table's buttons clears its filter.
    If table.ShowAutoFilter Then
        table.ShowAutoFilter = False
        table.ShowAutoFilter = True
    End If
    hadTotals = table.ShowTotals
    If hadTotals Then table.ShowTotals = False
    before = table.ListRows.Count
    after = fresh.ListRows.Count
    table.Resize table.HeaderRowRange.Resize(after + 1)
    If before > after Then table.HeaderRowRange.Offset(after + 1).Resize(before - after).Clear
    ' Copied, as a name such as 007 or =Sales would not stay text if it were entered.
    fresh.DataBodyRange.Copy table.HeaderRowRange.Cells(2, 1)
    If before > 0 And after > before Then
        For i = OwnColumns + 1 To table.ListColumns.Count
            Set lastOld = table.HeaderRowRange.Cells(before + 1, i)
            If lastOld.HasFormula Then lastOld.Copy lastOld.Offset(1).Resize(after - before)
        Next i
    End If
    If hadTotals Then table.ShowTotals = True
    WriteMark table, fresh.Parent.Cells(1, OwnColumns + 2).Value2
End Sub

Private Sub WriteMark(ByVal table As Object, ByVal text As String)
    Dim markCell As Object
    FindMark table, markCell
    If markCell Is Nothing Then Exit Sub
    ' Excel makes a new column of whatever is entered right beside a table.
    If markCell.Column = table.Range.Column + table.ListColumns.Count Then
        markCell.ClearContents
        Set markCell = markCell.Offset(0, 1)
        If Not IsEmpty(markCell.Value2) Then Exit Sub
    End If
    markCell.Value2 = text
End Sub
