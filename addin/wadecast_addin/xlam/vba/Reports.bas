' Buttons that add sheets. Python writes a workbook, and its sheets are copied into the user's.
Option Explicit
Option Private Module

Public Sub AddReport(ByVal job As String, ByVal power As String, ByVal m As String, ByVal horizon As String, ByVal asTheyStand As Boolean, ByVal yearEnd As String, ByVal withoutOwn As Boolean, ByVal lineName As String, ByVal lead As String, ByVal withData As Boolean, ByRef outcome As String)
    Dim book As Object, picked As Object, details As Variant, reply As Variant, added As Collection
    RequireRoom book
    If TypeName(Application.Selection) <> "Range" Then Refuse "A chart or a shape is selected. Click a cell in your table, and try again."
    Set picked = Application.Selection
    SendFirstSheet picked.Worksheet
    If (job <> "smooth" And job <> "fit") Or HasMapping(book) Then SendOtherSheets book, picked.Worksheet, job, picked.Worksheet.Name, outcome
    details = Array(job, picked.Worksheet.Name, AreasOf(picked), power, m, horizon, book.Date1904, asTheyStand, yearEnd, withoutOwn, lineName, lead)
    Demand "start", details, reply
    ' The click was on one of Wadecast's own sheets, so the figures are on another.
    If reply(ReplyMessage) = "" Then
        SendOtherSheets book, picked.Worksheet, job, reply(ReplyCells), outcome
        Demand "start", details, reply
    End If
    If reply(ReplyStatus) = "asking" Then ConfirmReading job, reply
    If job = "" Then
        outcome = ""
        Exit Sub
    End If
    Do While reply(ReplyStatus) = "working"
        Application.StatusBar = "Wadecast: " & reply(ReplyMessage) & "... (Esc stops it)"
        Demand "continue", Array(job), reply
    Loop
    If job = "mapping" Or job = "assumptions" Then
        RefreshSheet book, "Wadecast " & job, reply(ReplyMessage), outcome
    Else
        CopySheets reply(ReplyMessage), book, added
        If job = "outlook" Then
            AddQuestions book, outcome
            KeepDataTable book, withData, outcome
            added.Item(1).Select
        End If
    End If
End Sub

' Smooth and Fit need other sheets only to obey a mapping sheet.
Private Function HasMapping(ByVal book As Object) As Boolean
    Dim sheet As Variant
    For Each sheet In book.Worksheets
        If LCase(sheet.Name) Like "wadecast mapping*" Then HasMapping = True
    Next sheet
End Function

Private Sub AddQuestions(ByVal book As Object, ByRef remark As String)
    Dim reply As Variant
    CloseSideBook
    Demand "questions", Array("questions"), reply
    If reply(ReplyMessage) = "" Then Exit Sub
    RefreshSheet book, "Wadecast mapping", reply(ReplyMessage), remark
End Sub

' In a workbook of its own, where its figures cannot be taken for the user's books or budget.
Public Sub OpenTemplate(ByVal template As String)
    Dim reply As Variant, source As Object, book As Object
    Demand "template", Array(template), reply
    OpenOnTheSide reply(ReplyMessage), source
    source.Worksheets.Copy
    Set book = Application.ActiveWorkbook
    ' Sheets copied together stay grouped, and typing would then go into all of them.
    book.Worksheets(1).Select
    BindFormulas book.Worksheets
    book.Saved = True
End Sub

' For the portable formulas, which serve only the workbook that holds them; and for "wadecast doctor".
Public Sub AddTemplate(ByVal template As String)
    Dim book As Object, reply As Variant, added As Collection
    RequireRoom book
    Demand "template", Array(template), reply
    CopySheets reply(ReplyMessage), book, added
    BindFormulas added
End Sub

' Entering the formulas again binds them to this add-in.
Private Sub BindFormulas(ByVal added As Object)
    Dim sheet As Variant, entered As Long, failures As New Collection
    For Each sheet In added
        RepairSheet sheet, entered, failures
    Next sheet
    If failures.Count > 0 Then Refuse "The template is open, but some of its formulas are not live. Press Repair formulas."
End Sub

Public Sub OpenHelp()
    Dim reply As Variant, source As Object
    Demand "help", Array("help"), reply
    OpenOnTheSide reply(ReplyMessage), source
    source.Worksheets(1).Copy
    Application.ActiveWorkbook.Saved = True
End Sub

Private Sub RequireRoom(ByRef book As Object)
    RequireWorkbook book
    If book.ProtectStructure Then Refuse "This workbook's structure is protected, so no sheet can be added. Choose Review > Protect Workbook to lift that, and try again."
    If book.Excel8CompatibilityMode Then Refuse "This workbook is in the old .xls format, which cannot take the new sheet. Save it as .xlsx, open it again, and try again."
    If SavesOneSheet(book) Then Refuse "This is a CSV or text file, which holds only one sheet: saving it would put the new sheet in place of your figures. Choose File > Save As, save it as an Excel Workbook (.xlsx), and try again."
End Sub

Private Function SavesOneSheet(ByVal book As Object) As Boolean
    Select Case book.FileFormat
        Case 6, 22, 23, 24, 62: SavesOneSheet = True ' CSV
        Case -4158, 19, 20, 21, 36, 42: SavesOneSheet = True ' text
        Case 2, 7, 8, 9, 11: SavesOneSheet = True ' SYLK, dBase and DIF
    End Select
End Function

' Excel gives a copy a fresh name, such as "Combine (2)", if its own is taken.
Public Sub CopySheets(ByVal path As String, ByVal book As Object, ByRef added As Collection)
    Dim source As Object, sheet As Object, before As String
    Set added = New Collection
    ' The copies are told by their names: Excel puts them before any hidden sheets at the end.
    For Each sheet In book.Sheets
        before = before & "/" & sheet.Name & "/"
    Next sheet
    ' Excel closes a new, untouched workbook when another is opened.
    If book.Path = "" Then book.Saved = False
    OpenOnTheSide path, source
    source.Worksheets.Copy After:=book.Sheets(book.Sheets.Count)
    For Each sheet In book.Sheets
        If InStr(before, "/" & sheet.Name & "/") = 0 Then added.Add sheet
    Next sheet
    book.Activate
    ' Sheets copied together stay grouped, and typing would then go into all of them.
    added.Item(added.Count).Select
End Sub

Private Function AreasOf(ByVal picked As Object) As Variant
    Dim places() As Variant, i As Long
    ReDim places(1 To picked.Areas.Count, 1 To 4)
    For i = 1 To picked.Areas.Count
        places(i, 1) = picked.Areas(i).Row
        places(i, 2) = picked.Areas(i).Column
        places(i, 3) = picked.Areas(i).Rows.Count
        places(i, 4) = picked.Areas(i).Columns.Count
    Next i
    AreasOf = places
End Function
