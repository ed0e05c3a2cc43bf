/** The screens have two faces: a page that takes files, and a task pane beside Excel's sheets. */

export type Job = "outlook" | "forecast" | "combine" | "smooth" | "fit";
export type SheetKind = "report" | "mapping" | "assumptions" | "data";

/** A call that opens a workbook in Python. It is sent again if Python has been restarted. */
export interface Books {
  name: string;
  action: string;
  details: object;
}

/** A workbook of one sheet, as Python wrote it. */
export interface WrittenSheet {
  kind: SheetKind;
  name: string;
  base64: string;
}

/** Calls Python, with its progress shown and a button to cancel it. */
export type Call = <Result>(action: string, details?: object) => Promise<Result>;

/** What the screens do for a face. None of these fails: each shows its own error. */
export interface App {
  /** Show how the books are read for a job. */
  open(books: Books, job?: Job): Promise<void>;
  /** Write a sheet for the open books, and hand it to the face. */
  keep(kind: SheetKind): Promise<void>;
  /** Do other work with progress, and show its error or the sentence that it returns. */
  attempt(work: (call: Call) => Promise<string | undefined>): Promise<void>;
}

/** Where the books come from, and where the results go. */
export interface Face {
  /** Return the first screen's controls. */
  start(app: App): HTMLElement;
  /** Starts the label of the button that keeps a sheet, as in "Download the report". */
  keepVerb(kind: SheetKind): string;
  /** Give the user a sheet, and return a sentence that says where it is. */
  keep(sheet: WrittenSheet): Promise<string>;
}
