/** Carries Python's linear programs to HiGHS. See `Solvers` in wadecast/models/solvers.py. */

import type { Highs, OptionValue } from "highs";

interface Program {
  objective: number[];
  lower: number[];
  upper: number[];
  columns: number[][];
  row_lower: number[];
  row_upper: number[];
}

/** Return each row's dual value, or nothing if HiGHS finds no optimum. */
export function rowDuals(
  highs: Highs,
  program: Program,
  options: Record<string, OptionValue>,
): number[] | undefined {
  const size = { numCols: program.objective.length, numRows: program.row_lower.length };
  const values = program.columns.flat();
  return highs.withModel((model) => {
    model.options.set({ output_flag: false, ...options });
    model.passModel({
      ...size,
      colCost: program.objective,
      colLower: program.lower,
      colUpper: program.upper,
      rowLower: program.row_lower,
      rowUpper: program.row_upper,
      matrix: {
        ...size,
        format: "csc",
        starts: Array.from({ length: size.numCols + 1 }, (_, column) => column * size.numRows),
        indices: values.map((_, place) => place % size.numRows),
        values,
      },
    });
    const isOptimal = model.run().modelStatus === highs.constants.modelStatus.optimal;
    return isOptimal ? Array.from(model.getSolution().rowDual) : undefined;
  });
}
