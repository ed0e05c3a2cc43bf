<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="WadecastTab" label="Wadecast">
        <group id="WadecastReports" label="Reports">
          <button id="WadecastCombine" tag="combine" label="Combine" size="large" imageMso="AutoSum" onAction="WadecastOnButton"
                  screentip="Whom to trust, and what number to use" supertip="Click in a table of actuals and forecasts: one line, or an archive of many lines and rounds. A new sheet scores each forecaster, and gives a consensus with its range."/>
          <button id="WadecastOutlook" tag="outlook" label="Outlook" size="large" imageMso="ChartTypeColumnInsertGallery" onAction="WadecastOnButton"
                  screentip="Where will the year land?" supertip="Click in a statement, a ledger or a series. A new sheet shows each line for the full year against budget, with its range and the chance of making it. Where it is unsure how to read the books, it asks on the mapping sheet."/>
          <button id="WadecastForecast" tag="forecast" label="Forecast" size="large" imageMso="ChartTrendline" onAction="WadecastOnButton"
                  screentip="Forecast one series or many" supertip="Click in a table of history. A new sheet shows the forecast, its likely range and how the method did on past periods."/>
        </group>
        <group id="WadecastBooks" label="Your books">
          <button id="WadecastMapping" tag="mapping" label="Mapping" size="large" imageMso="TableInsert" onAction="WadecastOnButton"
                  screentip="See and correct how the books are read" supertip="A sheet shows which actuals and budget were used, and whether each line is income or a cost. Correct it in the yellow cells. Outlook and Forecast obey it."/>
          <button id="WadecastAssumptions" tag="assumptions" label="Assumptions" size="large" imageMso="TableInsert" onAction="WadecastOnButton"
                  screentip="Enter what you know of the future" supertip="A sheet takes a rule for any line, planned items such as a hire or a price rise, and scenarios. Fill in the yellow cells. Outlook and Forecast obey it, month after month."/>
        </group>
        <group id="WadecastModels" label="Models">
          <button id="WadecastSmooth" tag="smooth" label="Smooth" imageMso="ChartTypeLineInsertGallery" onAction="WadecastOnButton"
                  screentip="Brown and Wade smoothing" supertip="Click in a series. A new sheet shows both models, each at its optimal α, and the next value."/>
          <button id="WadecastFit" tag="fit" label="Fit and combine" imageMso="ChartTypeXYScatterInsertGallery" onAction="WadecastOnButton"
                  screentip="Fit three models and combine them" supertip="Select a series and, if you have one, its driver. A new sheet shows exponential, regression and grey models, and their combination."/>
        </group>
        <group id="WadecastSettings" label="Settings">
          <editBox id="WadecastPower" tag="power" label="Power λ" sizeString="00000" getText="WadecastGetBoxText" onChange="WadecastOnBoxChange"
                   screentip="Power, for Combine and for Fit and combine" supertip="1 combines the figures as they are. 0 combines their logarithms. Any power but 1 needs figures above zero."/>
          <editBox id="WadecastM" tag="m" label="Periods m" sizeString="00000" getText="WadecastGetBoxText" onChange="WadecastOnBoxChange"
                   screentip="Periods judged, for Smooth" supertip="How many of the latest periods α is judged on. Enter a whole number, or all."/>
          <editBox id="WadecastHorizon" tag="horizon" label="Horizon" sizeString="00000" getText="WadecastGetBoxText" onChange="WadecastOnBoxChange"
                   screentip="Horizon, for Forecast, Outlook, and Fit and combine" supertip="How many periods to forecast, up to 1,000. With auto it is one cycle, such as 12 months, and at least 3 periods. Outlook always runs to the end of the year, and a number that passes it adds a draft budget for next year."/>
          <editBox id="WadecastYearEnd" tag="yearend" label="Year end" sizeString="00000" getText="WadecastGetBoxText" onChange="WadecastOnBoxChange"
                   screentip="Year end, for Outlook" supertip="The last month of your financial year, such as June or 6. With auto it is taken from the labels, or else is December."/>
          <checkBox id="WadecastAdjust" tag="adjust" label="Adjust history" getPressed="WadecastGetChecked" onAction="WadecastOnCheck"
                    screentip="Adjust history, for Outlook and Forecast" supertip="Finds one-offs, lasting shifts of level and leading zeros, and forecasts from the history as adjusted. Clear it to take every figure as it stands."/>
          <checkBox id="WadecastDataTable" tag="data" label="Data table" getPressed="WadecastGetChecked" onAction="WadecastOnCheck"
                    screentip="Data table, for Outlook" supertip="Also writes the outlook as one flat table named WadecastData, for your own SUMIFS and pivot tables. Once it is there, each outlook of the whole business refreshes it."/>
        </group>
        <group id="WadecastArchive" label="Combine an archive">
          <editBox id="WadecastLine" tag="line" label="Line" sizeString="0000000000" getText="WadecastGetBoxText" onChange="WadecastOnBoxChange"
                   screentip="One line of an archive, for Combine" supertip="Enter a line's name for the full report on that line, with every criterion and GIOWA. With all, the report covers the whole archive."/>
          <editBox id="WadecastLead" tag="lead" label="Lead" sizeString="0000000000" getText="WadecastGetBoxText" onChange="WadecastOnBoxChange"
                   screentip="One lead of that line, for Combine" supertip="How many periods ahead the forecasts to compare were made: 0 for the period itself, 1 for the next. With all, a line is taken at its shortest lead."/>
          <checkBox id="WadecastOwn" tag="own" label="Wadecast's forecast" getPressed="WadecastGetChecked" onAction="WadecastOnCheck"
                    screentip="Wadecast's own forecast, for Combine" supertip="Adds the forecast that Wadecast would have made at each round, so that you see whether the team beats it. Clear it to use your own forecasts alone, which is quicker."/>
        </group>
        <group id="WadecastWorkbook" label="Workbook">
          <menu id="WadecastTemplates" label="Templates" imageMso="FileNew"
                screentip="Samples and templates" supertip="Each opens in a new workbook, apart from your own figures. Only the formulas for Mac and the web are added to this workbook.">
            <button id="WadecastSample" tag="open outlook" label="Profit and loss with a budget" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Sample for Outlook" supertip="A new workbook with a made-up profit and loss account, its budget, assumptions and a scenario, to try Outlook on."/>
            <button id="WadecastLedger" tag="open ledger" label="Ledger with a budget" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Ledger for Outlook" supertip="A new workbook with a made-up general ledger, its chart of accounts and a budget, to try Outlook on."/>
            <button id="WadecastArchiveSample" tag="open archive" label="Archive of forecasts" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Sample for Combine" supertip="A new workbook with two years of made-up monthly forecasts of four products, and their scorecard and consensus, to try Combine on."/>
            <button id="WadecastExample1" tag="open example1" label="Forecasts and errors" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Template for combining" supertip="A new workbook to fill in: an actual and three forecasts with their errors, live weights and a chart."/>
            <button id="WadecastExample2" tag="open example2" label="Forecasts and accuracies" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Template for combining by accuracy" supertip="A new workbook to fill in: an actual and three forecasts with their accuracies and errors, live weights and a chart."/>
            <button id="WadecastSmoothing" tag="open smoothing" label="Smoothing" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Template for smoothing" supertip="A new workbook to fill in: one series with its next value, the optimal α and the error curve."/>
            <button id="WadecastPortable" tag="template portable" label="Formulas for Mac and the web" imageMso="TableInsert" onAction="WadecastOnButton"
                    screentip="Portable formulas" supertip="Adds eight functions to this workbook, with a sheet of examples. They need no add-in, but they do need Microsoft 365 or Excel 2024."/>
          </menu>
          <button id="WadecastRepair" tag="repair" label="Repair formulas" imageMso="ErrorChecking" onAction="WadecastOnButton"
                  screentip="Repair Wadecast formulas" supertip="For a colleague's workbook that shows #NAME? or a path in its formulas. Enters each Wadecast formula again. This cannot be undone."/>
          <button id="WadecastShare" tag="share" label="Share copy" imageMso="FileSaveAs" onAction="WadecastOnButton"
                  screentip="Save a copy for readers without Wadecast" supertip="Saves a copy in which Wadecast's formulas are values. This workbook is not changed."/>
        </group>
        <group id="WadecastSupport" label="Support">
          <button id="WadecastCheck" tag="check" label="Check set-up" imageMso="AcceptInvitation" onAction="WadecastOnButton"
                  screentip="Check the set-up" supertip="Starts Python, does a known calculation and shows the versions in use."/>
          <button id="WadecastHelp" tag="help" label="Help" imageMso="Help" onAction="WadecastOnButton"
                  screentip="Help" supertip="Opens a short guide with every function, in a workbook of its own."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
