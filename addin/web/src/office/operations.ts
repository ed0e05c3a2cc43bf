/** All that Python can ask of Excel. Python decides what to do; see browser/office/excel.py. */

type Context = Excel.RequestContext;
/** Rows to insert or delete, or a cell whose formula is to be kept. They count from 1. */
type Step = [action: "insert" | "delete" | "keep", row: number, countOrColumn: number];

const SLICE_BYTES = 4 * 2 ** 20; // the most that Office allows

function sheetNamed(context: Context, name: string): Excel.Worksheet {
  return context.workbook.worksheets.getItem(name);
}

const OPERATIONS = {
  async describe(context: Context) {
    const { workbook } = context;
    const sheets = workbook.worksheets.load(
      "items/name,items/visibility,items/protection/protected",
    );
    const active = workbook.worksheets.getActiveWorksheet().load("name");
    const firstYear = workbook.functions.year(1).load("value");
    workbook.load("name,protection/protected");
    await context.sync();
    return {
      name: workbook.name,
      isProtected: workbook.protection.protected,
      activeSheet: active.name,
      firstYear: firstYear.value,
      sheets: sheets.items.map((sheet) => ({
        name: sheet.name,
        isVisible: sheet.visibility === "Visible",
        isProtected: sheet.protection.protected,
      })),
    };
  },

  async selection(context: Context) {
    const areas = context.workbook.getSelectedRanges().areas.load("items/address");
    await context.sync();
    return areas.items.map((area) => area.address);
  },

  /** The address of the smallest block that holds a range's filled cells, or null. */
  async filled(context: Context, sheet: string, address: string) {
    const used = sheetNamed(context, sheet).getRange(address).getUsedRangeOrNullObject(true);
    used.load("address");
    await context.sync();
    return used.isNullObject ? null : used.address;
  },

  async read(context: Context, sheet: string, address: string, properties: string[]) {
    const range = sheetNamed(context, sheet).getRange(address).load(properties);
    await context.sync();
    return range.toJSON();
  },

  async hasIndents(context: Context, sheet: string, address: string) {
    const format = sheetNamed(context, sheet).getRange(address).format.load("indentLevel");
    await context.sync();
    return format.indentLevel !== 0; // it is null if the cells differ
  },

  async indents(context: Context, sheet: string, address: string) {
    const range = sheetNamed(context, sheet).getRange(address);
    const cells = range.getCellProperties({ format: { indentLevel: true } });
    await context.sync();
    return cells.value.map((row) => row.map((cell) => cell.format?.indentLevel));
  },

  /** Each defined name, with the sheet that it belongs to, if any. */
  async names(context: Context) {
    const sheets = context.workbook.worksheets.load("items/name");
    await context.sync();
    const lists = [null, ...sheets.items].map((sheet) => ({
      sheet: sheet?.name ?? null,
      names: (sheet ?? context.workbook).names.load("items/name,items/formula,items/visible"),
    }));
    await context.sync();
    return lists.flatMap(({ sheet, names }) =>
      names.items.map(({ name, formula, visible }) => ({
        sheet,
        name,
        formula,
        isVisible: visible,
      })),
    );
  },

  async setName(context: Context, sheet: string | null, name: string, formula: string) {
    (sheet ? sheetNamed(context, sheet) : context.workbook).names.getItem(name).formula = formula;
  },

  async enter(context: Context, sheet: string, address: string, formulas: unknown[][]) {
    sheetNamed(context, sheet).getRange(address).formulas = formulas;
  },

  async addSheet(context: Context) {
    const sheet = context.workbook.worksheets.add().load("name");
    await context.sync();
    return sheet.name;
  },

  /** Add the one sheet of a file, and return the name that Excel gave it. */
  async insert(context: Context, base64: string) {
    const ids = context.workbook.insertWorksheetsFromBase64(base64, { positionType: "End" });
    await context.sync();
    const sheet = sheetNamed(context, String(ids.value[0])).load("name");
    await context.sync();
    return sheet.name;
  },

  /** Line the kept sheet's rows up with the fresh one's, and then give it the fresh one's cells. */
  async pasteOver(context: Context, keptName: string, freshName: string, steps: Step[]) {
    const [kept, fresh] = [sheetNamed(context, keptName), sheetNamed(context, freshName)];
    const source = fresh.getUsedRange().getBoundingRect("A1").load("rowCount,columnCount");
    const rows = source.getRowProperties({ rowHidden: true, format: { rowHeight: true } });
    const columns = source.getColumnProperties({
      columnHidden: true,
      format: { columnWidth: true },
    });
    kept.tables.load("items/name");
    await context.sync();

    // A paste reaches only a filter's visible rows, and fails on a table or on part of a merged cell.
    for (const table of kept.tables.items) table.convertToRange();
    kept.autoFilter.remove();
    kept.getRange().unmerge();
    for (const [action, row, number] of steps) {
      if (action === "keep") {
        // An entry that is a formula goes over to the fresh sheet, and comes back with it.
        fresh.getCell(row - 1, number - 1).copyFrom(kept.getCell(row - 1, number - 1));
      } else if (action === "insert") {
        kept.getRange(`${row}:${row + number - 1}`).insert("Down");
      } else {
        kept.getRange(`${row}:${row + number - 1}`).delete("Up");
      }
    }
    kept.getRange().clear();
    kept.getRange().dataValidation.clear();
    const target = kept.getRangeByIndexes(0, 0, source.rowCount, source.columnCount);
    target.copyFrom(source);
    target.setRowProperties(rows.value);
    target.setColumnProperties(columns.value);
  },

  async show(context: Context, name: string) {
    const sheet = sheetNamed(context, name);
    sheet.visibility = "Visible";
    sheet.activate();
  },

  async rename(context: Context, name: string, newName: string) {
    sheetNamed(context, name).name = newName;
  },

  async deleteSheet(context: Context, name: string) {
    const sheet = sheetNamed(context, name);
    sheet.visibility = "Visible"; // Excel will not delete a sheet that is very hidden
    sheet.delete();
  },
};

let lastBatch: Promise<unknown> = Promise.resolve();

/** Run one operation after those before it, since Excel on the web limits how many may wait. */
export function runInExcel(name: string, details: unknown[]): Promise<unknown> {
  const operation = OPERATIONS[name as keyof typeof OPERATIONS] as (
    context: Context,
    ...details: unknown[]
  ) => Promise<unknown>;
  const batch = lastBatch.then(() =>
    Excel.run({ delayForCellEdit: true }, (context) => operation(context, ...details)),
  );
  lastBatch = batch.catch(() => {});
  return batch;
}

/** Return the open workbook's file in base64. */
export async function readFile(): Promise<string> {
  const file = await fromCallback<Office.File>((done) =>
    Office.context.document.getFileAsync(
      Office.FileType.Compressed,
      { sliceSize: SLICE_BYTES },
      done,
    ),
  );
  const parts = [];
  try {
    for (let index = 0; index < file.sliceCount; index++) {
      const slice = await fromCallback<Office.Slice>((done) => file.getSliceAsync(index, done));
      parts.push(new Uint8Array(slice.data));
    }
  } finally {
    await new Promise((closed) => file.closeAsync(closed)); // Office keeps only two files open
  }
  const reader = new FileReader();
  reader.readAsDataURL(new Blob(parts));
  await new Promise((loaded) => reader.addEventListener("loadend", loaded));
  return String(reader.result).replace(/^[^,]*,/, "");
}

function fromCallback<Value>(start: (done: (result: Office.AsyncResult<Value>) => void) => void) {
  return new Promise<Value>((resolve, reject) => {
    start((result) => (result.error ? reject(result.error) : resolve(result.value)));
  });
}
