// What the program hands to the page, and what the page's files hand to each other.

/** Columns of a CSV file by name. An empty cell is NaN, and a column of only those is empty. */
type Columns = Record<string, number[]>;

/** Some nodes at some steps: the columns run step after step. */
interface Grid {
  steps: number[];
  columns: Columns;
}

/** See `Cells` in cells.hpp. */
interface Cells extends Grid {
  labels: string[];
  extremeNodes: number[];
  extraNodes: number[];
  extraSteps: number[];
}

interface Policy {
  name: string;
  cost: number;
  lower: number;
  upper: number;
  exact: number | null;
  transnn: number | null;
  difference: { cost: number; lower: number; upper: number };
  curves: Columns;
  nodes: Grid | null;
  example: Grid | null;
  vaccinations: Grid | null;
  schedule: Grid | null;
}

interface ControlData {
  labels: string[];
  optimum: number | null;
  best: string;
  policies: Policy[];
}

interface RunData {
  kind: "run";
  confidence: number;
  nodes: number;
  steps: number;
  directed: boolean;
  period: number;
  firstShown: string;
  curves: Columns;
  cells: Cells;
  links: Columns | null;
  control: ControlData | null;
}

interface SweepKey {
  name: string;
  texts: string[];
  /** Null if the values are names rather than quantities. */
  numbers: number[] | null;
  log: boolean;
}

/** The columns have a row a kept point, the first key changing slowest. */
interface SweepData {
  kind: "sweep";
  confidence: number;
  points: number;
  keys: SweepKey[];
  policies: string[];
  columns: Columns;
}

/** A plane through a sweep's grid. */
interface Slice {
  first: SweepKey;
  second: SweepKey | null;
  /** The row at these positions in the two keys' values. */
  row: (first: number, second: number) => number;
}

interface Quantity {
  name: string;
  values: number[];
}

/** What the pointer is over: where to mark it, what to say, and what a click does. */
interface Hit {
  x: number;
  y: number;
  title: string;
  rows: [string, string][];
  click?: () => void;
}

interface Drawing {
  height: number;
  hit: (x: number, y: number) => Hit | null;
}

/** Draws into an empty SVG element of this width. */
type Draw = (svg: d3.Selection, width: number) => Drawing;

interface Figure {
  element: HTMLElement;
  controls: HTMLElement;
  /** Replaces the chart and its caption. */
  show: (draw: Draw, caption: string) => void;
}

type Mark = "line" | "dashed" | "dotted" | "band" | "dot" | "ring" | "cross" | "diamond";

interface LegendItem {
  name: string;
  colour: string;
  mark: Mark;
  newLine?: boolean;
}

interface AxisSpec {
  label: string;
  /** The axis covers those that it can show. */
  values: number[];
  log?: boolean;
  /** Ticks are whole numbers. */
  whole?: boolean;
  /** The axis ends at the outermost values, not at round numbers. */
  tight?: boolean;
  /** The names of positions 0, 1, ..., each with room on both sides. */
  texts?: string[];
}

interface Frame {
  x: d3.Scale;
  y: d3.Scale;
  left: number;
  right: number;
  top: number;
  bottom: number;
  /** Of the whole drawing so far. */
  height: number;
}

interface Series extends LegendItem {
  values: number[];
  lower?: number[];
  upper?: number[];
  /** It may leave the chart at the top, rather than flatten the others. */
  clipped?: boolean;
}

/** A vertical line across a chart. */
interface Rule {
  at: number;
  colour: string;
}

interface LineChart {
  x: AxisSpec;
  yLabel: string;
  yLog?: boolean;
  series: Series[];
  /** By default, one item a series. */
  legend?: LegendItem[];
  rules?: Rule[];
}

interface PointSet extends LegendItem {
  /** Indices into `x` and `y`. */
  points: number[];
  x: number[];
  y: number[];
}

interface ScatterChart {
  xLabel: string;
  yLabel: string;
  log?: boolean;
  sets: PointSet[];
  /** The line y = x on equal axes, or the line x = 1. */
  guide: "diagonal" | "one";
  guideName: string;
  describe: (point: number) => Omit<Hit, "x" | "y">;
}

interface HeatMap {
  xLabel: string;
  yLabel: string;
  columns: string[];
  rows: string[];
  name: string;
  value: (column: number, row: number) => number;
  /** The names of the values 0, 1, ..., for a quantity that has only those. */
  classes?: LegendItem[];
  /** Cells to mark with a cross. */
  crossed?: { name: string; test: (column: number, row: number) => boolean };
  /** A line is drawn between neighbours of which one passes this test. */
  border?: { name: string; test: (column: number, row: number) => boolean };
  describe: (column: number, row: number) => Omit<Hit, "x" | "y">;
}
