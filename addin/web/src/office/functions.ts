/** Hands each call of a worksheet function to Python; see browser/office/formulas.py. */

import { Engine, Refusal } from "../engine/client";
import { runTask } from "./tasks";

type ResultCell = number | string | { code: CustomFunctions.ErrorCode };

// Formulas have a Python of their own, so that they neither wait for a report nor end with it.
let engine: Engine | undefined;

export function associateFunctions(names: string[]): void {
  for (const name of names) {
    CustomFunctions.associate(name, (...given: unknown[]) => calculate(name, given));
  }
}

async function calculate(name: string, given: unknown[]): Promise<unknown[][]> {
  const { address, parameterAddresses } = given.pop() as CustomFunctions.Invocation;
  // An error cell would lose its code on the way to the worker, unless it is plain data.
  const values = JSON.parse(JSON.stringify(given));
  const details = { name, values, addresses: parameterAddresses ?? [], caller: address ?? null };
  engine ??= new Engine();
  try {
    const rows = await runTask<ResultCell[][]>(engine.call.bind(engine), "calculate", details);
    return rows.map((row) =>
      row.map((cell) => (typeof cell === "object" ? new CustomFunctions.Error(cell.code) : cell)),
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new CustomFunctions.Error(error.excelError as CustomFunctions.ErrorCode, error.message);
  }
}
