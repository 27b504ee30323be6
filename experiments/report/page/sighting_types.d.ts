// What the program hands to the charts of observations and of a fit.

interface SightingsData {
  time: RunData["time"];
  lastStep: number;
  /** Such as "new cases". */
  counted: string;
  /** Of forecast.csv, with the counts as "seen". */
  forecast: Columns;
  firstCases: Ranking;
}

interface FittedKey {
  name: string;
  /** The ends of its prior. */
  from: number;
  to: number;
  quantiles: [q05: number, q50: number, q95: number];
  draws: number[];
}

interface FitData extends PageData {
  kind: "fit";
  keys: FittedKey[];
  sightings: SightingsData;
}
