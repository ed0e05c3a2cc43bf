/** The plain data that the screens exchange with wadecast_addin/browser/. */

import type { Job } from "./face";

export type Texts = Record<string, string>;
export type CorrectionKind = "settings" | "kinds" | "matches";

/** All that the user has said. See choices.py. */
export interface Choices extends Record<CorrectionKind, Texts> {
  job: Job;
  options: Texts;
  known_figure: string | null;
  items: Texts[];
}

export interface OpenedBooks {
  sheets: string[];
  kept: string[];
}

export interface ReadingView {
  sheet: string;
  address: string;
  notes: string[];
  warnings: string[];
  figure: Figure | null;
  questions: Question[];
  settings: { name: string; readAs: string; why: string; choices: string[]; changeTo: string }[];
  lines: Line[];
  itemLines: string[];
  kindChoices: string[];
  budgetChoices: string[];
  preview: Preview;
}

export interface Figure {
  name: string;
  amount: string;
  periods: string;
  state: "unchecked" | "agrees" | "differs";
  sentence: string;
}

export interface Question {
  text: string;
  choices: string[];
  answeredIn: CorrectionKind;
  subjects: string[];
}

export interface Line {
  name: string;
  soFar: number | null;
  readAs: string;
  why: string;
  changeTo: string;
  budgetLine: string;
  matchTo: string;
  isTotal: boolean;
}

export interface Preview {
  columns: string[];
  rows: number[];
  cells: [value: number | string, mark: string][][];
  labelColumn: number;
  firstOfYear: number;
  isByColumn: boolean;
  isCut: boolean;
}

export interface PageView {
  answer: Part[];
  workings: Part[];
}

export type Part =
  | { type: "text"; look: string; text: string }
  | { type: "charts"; charts: ChartView[] }
  | TableView;

/** `look` is a key of LOOKS in reports/styles.py, and `format` is Excel's number format. */
export type Cell = [value: number | string | null, look: string, format: string];

export interface TableView {
  type: "table";
  headings: Cell[];
  rows: Cell[][];
  folded: number[];
  more: number;
  /** Cells that are coloured by the "better" or "worse" in their last column. */
  variances: [top: number, left: number, bottom: number, right: number][];
}

/** See reports/charts.py. */
export interface ChartView {
  kind: "line" | "bar" | "steps" | "scatter";
  title: string;
  height: number;
  xAxis: Axis;
  yAxis: Axis;
  traces: Trace[];
  band: Trace[];
}

export interface Axis {
  name?: string;
  min?: number;
  max?: number;
  num_format?: string;
}

export interface Trace {
  name: Cell[];
  categories: Cell[];
  values: Cell[];
  colour: string;
  width: number;
  dash: string;
  marker: boolean;
  labels: string;
}

export interface AlphaTrial {
  model: string;
  sse: number | null;
  best_sse: number;
  next_value: number | null;
}
