' The ribbon's callbacks. A control's tag says what it does; see ribbon.xml.
Option Explicit
Option Private Module

Private PowerBox As String, MBox As String, HorizonBox As String, YearEndBox As String, LineBox As String, LeadBox As String
Private AsTheyStand As Boolean, WithoutOwn As Boolean, WithData As Boolean

Public Sub WadecastOnButton(control As Object)
    Press control.Tag
End Sub

Public Sub WadecastOnBoxChange(control As Object, text As String)
    Select Case control.Tag
        Case "power": PowerBox = text
        Case "m": MBox = text
        Case "horizon": HorizonBox = text
        Case "yearend": YearEndBox = text
        Case "line": LineBox = text
        Case "lead": LeadBox = text
    End Select
End Sub

Public Sub WadecastGetBoxText(control As Object, ByRef text As Variant)
    Select Case control.Tag
        Case "power": text = IIf(PowerBox = "", "1", PowerBox)
        Case "m": text = IIf(MBox = "", "all", MBox)
        Case "horizon": text = IIf(HorizonBox = "", "auto", HorizonBox)
        Case "yearend": text = IIf(YearEndBox = "", "auto", YearEndBox)
        Case "line": text = IIf(LineBox = "", "all", LineBox)
        Case "lead": text = IIf(LeadBox = "", "all", LeadBox)
    End Select
End Sub

Public Sub WadecastOnCheck(control As Object, pressed As Boolean)
    Select Case control.Tag
        Case "adjust": AsTheyStand = Not pressed
        Case "own": WithoutOwn = Not pressed
        Case "data": WithData = pressed
    End Select
End Sub

Public Sub WadecastGetChecked(control As Object, ByRef pressed As Variant)
    Select Case control.Tag
        Case "adjust": pressed = Not AsTheyStand
        Case "own": pressed = Not WithoutOwn
        Case "data": pressed = WithData
    End Select
End Sub

' For "wadecast doctor": presses a button without dialogs, and puts any message in a cell.
Public Sub WadecastPressUnattended(ByVal action As String, ByVal messageCell As Object)
    IsUnattended = True
    LastMessage = ""
    Press action
    IsUnattended = False
    messageCell.Value2 = "'" & LastMessage
End Sub

Private Sub Press(ByVal action As String)
    Dim outcome As String, icon As Long
    icon = vbInformation
    On Error GoTo Failed
    ForgetStartFailure
    BeginWork
    Select Case action
        Case "outlook", "mapping", "assumptions", "combine", "smooth", "fit", "forecast": AddReport action, PowerBox, MBox, HorizonBox, AsTheyStand, YearEndBox, WithoutOwn, LineBox, LeadBox, WithData, outcome
        Case "repair": RepairFormulas outcome
        Case "share": ShareCopy outcome
        Case "check": CheckSetUp outcome
        Case "help": OpenHelp
        Case "open outlook", "open ledger", "open archive", "open example1", "open example2", "open smoothing": OpenTemplate Replace(action, "open ", "")
        Case Else: AddTemplate Replace(action, "template ", "")
    End Select
Finish:
    On Error GoTo 0
    EndWork
    If outcome <> "" Then Tell outcome, icon
    Exit Sub
Failed:
    icon = vbExclamation
    Select Case Err.Number
        Case Refusal: outcome = Err.Description
        Case 18: outcome = "Stopped."
        Case Else: outcome = "Excel could not finish this: " & Err.Description & " (error " & Err.Number & "). If it happens again, run ""wadecast doctor""."
    End Select
    Resume Finish
End Sub

Private Sub CheckSetUp(ByRef outcome As String)
    Const Crossings As Long = 100
    Dim reply As Variant, started As Double, i As Long
    Demand "check", Array("check"), reply
    outcome = reply(ReplyMessage)
    started = Timer
    For i = 1 To Crossings
        Demand "WADE_SIMILARITY", Array(0.5, 2#), reply
    Next i
    outcome = outcome & " One call to Python takes " & Round((Timer - started) * 1000 / Crossings, 1) & " ms."
End Sub
