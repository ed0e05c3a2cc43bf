// Takes the place of `window.external`, by which office.js reaches Excel for Windows. Each request
// goes on to office_host.py. Microsoft does not document this: it is read from office.js itself.
(() => {
  const FORMULA_EVENT = 33;
  const BUTTON_EVENT = 39;
  const listeners = new Map();

  // Excel's arrays are COM's, which office.js unpacks with toArray.
  const asCom = (item) =>
    Array.isArray(item) ? { dimensions: () => 1, toArray: () => item.map(asCom) } : item;
  const raise = (event, payload) => listeners.get(event)(event, asCom(payload));

  const requirementSets = {
    excelapi: "1.13",
    sharedruntime: "1.1",
    customfunctions: "1.7",
    customfunctionsruntime: "1.4",
    compressedfile: "1.1",
    file: "1.1",
  };
  const context = {
    GetAppType: () => 1,
    GetAppVersionMajor: () => 16,
    GetAppVersionMinor: () => 1,
    GetHostFullVersion: () => "16.0.19000.20000",
    GetAppUILocale: () => "en-US",
    GetAppDataLocale: () => "en-US",
    GetAppCapabilities: () => 0,
    GetActivationMode: () => 1,
    GetControlIntegrationLevel: () => 0,
    GetDocUrl: () => "",
    GetSolutionRef: () => "wadecast",
    GetSolutionToken: () => "",
    GetSettings: () => ({ Read() {} }),
    GetSupportedMatrix: () => JSON.stringify(requirementSets),
  };

  window.excel = {
    unfinished: 0, // formulas and buttons
    isListening: () => listeners.has(FORMULA_EVENT) && listeners.has(BUTTON_EVENT),
    calculate(calls) {
      this.unfinished += calls.length;
      const messages = calls.map((call) => [1, 1000, "", JSON.stringify(call), "", false]);
      if (calls.length > 0) raise(FORMULA_EVENT, messages);
    },
    press(action) {
      this.unfinished += 1;
      raise(BUTTON_EVENT, ["1", action, JSON.stringify({ source: { id: action } })]);
    },
  };

  // So that a test can take getFileAsync away, as some hosts do.
  const { defineProperty } = Object;
  Object.defineProperty = (owner, name, terms) =>
    defineProperty(owner, name, name === "getFileAsync" ? { ...terms, writable: true } : terms);

  const external = {
    // The closing 3 stands for a shared runtime that has custom functions.
    GetHostInfo: () => "Excel$Win32$16.01$en-US$$$disableLogging$3",
    GetLoggingAllowed: () => false,
    GetContext: () => context,
    RegisterEvent(event, _target, listener, done) {
      listeners.set(event, listener);
      setTimeout(done, 0, asCom([0]));
    },
    async Execute(method, details, done) {
      const text = await window.askExcel(method, JSON.stringify(details));
      const { reply, calls, finished } = JSON.parse(text);
      done(asCom(reply));
      window.excel.calculate(calls);
      window.excel.unfinished -= finished;
    },
  };
  Object.defineProperty(window, "external", { value: external, writable: true });
})();
