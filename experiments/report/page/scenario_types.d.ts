// What the program hands to the page of its scenarios. The baseline comes first.

interface ScenarioData {
  names: string[];
  /** Those of any scenario. */
  measures: string[];
  /** The column "averted" times `scale` is in this unit. */
  unit: string;
  scale: number;
  /** Whether the histograms are of the final sizes, or else of the peaks. Their bars are alike. */
  ofSizes: boolean;
  histograms: Histogram[];
}

interface SweptScenario {
  name: string;
  measures: string[];
}

interface RunData {
  scenarios: ScenarioData | null;
}

interface SweepData {
  scenarios: SweptScenario[];
}
