// What the program hands to the page of its spreaders.

interface SpreadersData extends PageData {
  kind: "spreaders";
  unit: string;
  nodes: number;
  /** Some rows of spreaders.csv, in the order of their ranks. */
  labels: string[];
  columns: Columns;
}
