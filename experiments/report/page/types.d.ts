// What the program hands to the page, and what the page's files hand to each other.

/** Columns of a CSV file by name. An empty cell is NaN, and a column of only those is empty. */
type Columns = Record<string, number[]>;

/** A row of the table of bounds. */
interface Bound {
  /** Of its column. */
  name: string;
  title: string;
  /** It is on ever being infected, not on being infected. */
  ever: boolean;
  guaranteed: boolean;
  /** One that is not proven for the experiment is drawn only on request. */
  shown: boolean;
}

interface PageData {
  confidence: number;
  bounds: Bound[];
}

/** Some nodes at some steps: the columns run step after step. */
interface Grid {
  labels: string[];
  steps: number[];
  columns: Columns;
}

/** A cell that the page's words name. Its probability is exact where that is known. */
interface NamedCell {
  bound: string;
  node: string;
  step: number;
  probability: number;
  lower: number;
  upper: number;
  claimed: number;
  violated: boolean;
}

/** Of nodes.csv, with the columns "<bound>_gap" and "<bound>_status" added. */
interface Cells extends Grid {
  /** How many of the nodes were kept for their worst cells, not as a sample. */
  extremeNodes: number;
  named: NamedCell[];
}

/** The first bar is of the values 0 to width - 1. */
interface Histogram {
  width: number;
  shares: number[];
  /** What the axis multiplies the values by. */
  scale?: number;
}

interface OutbreakData {
  latency: boolean;
  takeOffSize: number;
  finalSize: Histogram;
}

interface PeakData {
  height: Histogram;
  step: Histogram;
}

type Estimate = [value: number, lower: number, upper: number];

/** Ascending costs, each with the share of the trajectories that cost more. */
interface CostTail {
  costs: number[];
  shares: number[];
}

interface ControlData {
  /** In the order of policies.csv. */
  policies: { name: string; difference: Estimate; tail: CostTail }[];
  best: string;
  optimum: number | null;
  /** With its approximate interval. */
  floor: Estimate | null;
  /** Sentences on the trajectory that the examples show. */
  example: string;
  /** output.capacity, if there is one. */
  capacity: number;
  /** The table of policies, to be saved. */
  csv: string;
  latex: string;
}

interface RunData extends PageData {
  kind: "run";
  nodes: number;
  /** How many of them nodes.csv has. */
  writtenNodes: number;
  steps: number;
  /** The steps from one row of steps.csv to the next. */
  resolution: number;
  /** Charts show step k at k x perStep. The unit is "step", or one such as "days". */
  time: { unit: string; perStep: number };
  directed: boolean;
  period: number;
  /** These two are by the file's path in the folder. */
  tables: Record<string, Columns>;
  grids: Record<string, Grid | null>;
  cells: Cells | null;
  outbreak: OutbreakData | null;
  records: RecordsData | null;
  sightings: SightingsData | null;
  /** An epidemic with nobody infectious can start again. */
  revives: boolean;
  /** Of a table of states, each of which has the column "in_<name>" in steps.csv. */
  states: string[];
  peaks: PeakData | null;
  /** A sentence on the epidemics that still run at the last step, or "". */
  cutShort: string;
  /** Such as "step 4,320 (1 day)". */
  lastStep: string;
  control: ControlData | null;
}

interface SweepKey {
  name: string;
  texts: string[];
  /** Of the numbers, such as "days" or "per day", or "". */
  unit: string;
  /** Null if the values are names rather than quantities. */
  numbers: number[] | null;
  log: boolean;
}

/** The columns have a row a kept point, the first key changing slowest. */
interface SweepData extends PageData {
  kind: "sweep";
  /** What it opens with. */
  lead: "bounds" | "attack" | "prevalence";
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
  note: string;
}

interface Estimates {
  values: number[];
  lower: number[];
  upper: number[];
}

interface Place {
  node: number;
  step: number;
}

/** The cells, as one section of the page shows them with one bound. */
interface CellView {
  cells: Cells;
  places: Place[];
  /** The sampled column's name, what it is the probability of, and how the figures' ids begin. */
  sampled: string;
  event: string;
  prefix: string;
  /** Sampled, exact, and each bound. */
  series: Series[];
  bound: BoundSeries | null;
  gap: number[];
  status: number[];
  showNode: (node: number) => void;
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

type Mark = "line" | "dashed" | "dotted" | "dash-dotted" | "band"
  | "dot" | "ring" | "diamond" | "triangle" | "cross";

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
  /** Each of its symbols is drawn, however close they lie. */
  crowded?: boolean;
  /** Takes the place of a line where there is nothing to join. By default it is a dot. */
  symbol?: Mark;
  bound?: Bound;
}

interface BoundSeries extends Series {
  symbol: Mark;
  bound: Bound;
}

/** A vertical line across a chart. */
interface Rule {
  at: number;
  colour: string;
  /** By default it is dotted. */
  mark?: Mark;
}

type NamedRule = Rule & LegendItem;

interface LineChart {
  x: AxisSpec;
  yLabel: string;
  yLog?: boolean;
  series: Series[];
  /** By default, one item a series. */
  legend?: LegendItem[];
  rules?: Rule[];
  /** Thin curves behind the series, too many to name. */
  threads?: LegendItem & { curves: number[][] };
}

interface PointSet extends LegendItem {
  /** Indices into `x` and `y`. */
  points: number[];
  x: number[];
  y: number[];
  /** The ends of each `y`'s interval. */
  lower?: number[];
  upper?: number[];
  /** A line runs through the points. */
  joined?: boolean;
}

interface ScatterChart {
  xLabel: string;
  yLabel: string;
  /** Both axes are logarithmic, or the vertical one alone. */
  log?: boolean;
  yLog?: boolean;
  /** The axes need not reach zero. */
  tight?: boolean;
  sets: PointSet[];
  /** The line y = x on equal axes, or a vertical line. */
  guide?: "diagonal" | NamedRule;
  describe: (point: number, set: PointSet) => Omit<Hit, "x" | "y">;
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
