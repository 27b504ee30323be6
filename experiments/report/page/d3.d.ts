// The part of D3 version 5 that the page uses. Debian has no package of D3's own declarations.

declare namespace d3 {
  interface Selection {
    append(name: string): Selection;
    attr(name: string, value: string | number | null): Selection;
    call(draw: Axis): Selection;
    node(): SVGGraphicsElement;
    remove(): Selection;
    selectAll(selector: string): Selection;
    text(text: string): Selection;
  }
  function select(element: Element): Selection;

  interface Scale {
    (value: number): number;
    domain(): number[];
    domain(values: number[]): Scale;
    range(values: number[]): Scale;
    invert(position: number): number;
    nice(count?: number): Scale;
    ticks(count: number): number[];
  }
  function scaleLinear(): Scale;
  function scaleLog(): Scale;

  interface Axis {
    tickFormat(format: (value: number) => string): Axis;
    tickSizeOuter(size: number): Axis;
    tickValues(values: number[]): Axis;
  }
  function axisBottom(scale: Scale): Axis;
  function axisLeft(scale: Scale): Axis;

  // Shapes are drawn over lists of indices.
  interface Shape {
    (indices: number[]): string | null;
    defined(test: (index: number) => boolean): Shape;
    x(position: (index: number) => number): Shape;
    y(position: (index: number) => number): Shape;
    y0(position: (index: number) => number): Shape;
    y1(position: (index: number) => number): Shape;
  }
  function line(): Shape;
  function area(): Shape;

  interface Body {
    x: number;
    y: number;
  }
  interface Force {
    strength(value: number): Force;
  }
  interface Simulation {
    force(name: string, force: Force): Simulation;
    stop(): Simulation;
    tick(count: number): Simulation;
  }
  function forceSimulation(bodies: Body[]): Simulation;
  function forceLink(links: { source: number; target: number }[]): Force;
  function forceManyBody(): Force;
  function forceX(): Force;
  function forceY(): Force;

  function format(specifier: string): (value: number) => string;
  function range(count: number): number[];
  function sum(values: number[]): number;
  function rgb(colour: string): { r: number; g: number; b: number };
  function interpolateBlues(fraction: number): string;
  function interpolateOranges(fraction: number): string;
}
