// What the program hands to the charts of single epidemics, groups and transmissions.

/** Numbers infected, at some of the steps. */
interface FanData {
  steps: number[];
  mean: number[];
  curves: number[][];
}

/** The chances of a final size of at least each of `sizes`. */
interface SizeChances extends Estimates {
  sizes: number[];
}

/** From the highest down. */
interface Ranking extends Estimates {
  names: string[];
}

/** The attack rates of some of `count` groups, and the prevalence of the first of those. */
interface GroupsData extends Ranking {
  attribute: string;
  count: number;
  steps: number[];
  curves: number[][];
  /** The same groups' attack rates in each scenario but the baseline. */
  scenarios: Estimates[];
}

/** Between some of `count` groups or nodes, a row for each source. */
interface RoutesData {
  kind: string;
  names: string[];
  count: number;
  infections: number[];
}

interface RecordsData {
  /** These two are 0 where there is none. */
  given: number;
  takeOffSize: number;
  fan: FanData | null;
  sizes: SizeChances | null;
  risks: Ranking | null;
  groups: GroupsData | null;
  routes: RoutesData | null;
  reproduction: Columns | null;
  generations: Columns | null;
}
