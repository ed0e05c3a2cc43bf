/** Writes figures as Excel would, from the same number formats. */

import { format } from "numfmt";
import type { Cell } from "./views";

export function formatted(value: number | string | null, code: string): string {
  return typeof value === "number" ? format(code || "General", value) : (value ?? "");
}

export function cellText(cell: Cell | undefined): string {
  return cell ? formatted(cell[0], cell[2]) : "";
}

/** For a figure that comes with no format. */
export function atAGlance(value: number | string | null): string {
  const isLarge = typeof value === "number" && Math.abs(value) >= 1000;
  if (typeof value !== "number" || isLarge) return formatted(value, "#,##0");
  return String(Number(value.toPrecision(6)));
}
