export interface GaussPoint {
  readonly x: number;
  readonly weight: number;
}

/** The Gauss-Legendre rule of n points on [low, high]. */
export function gaussLegendre(n: number, low: number, high: number): GaussPoint[] {
  return Array.from({ length: n }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [value, below] = [1, 0];
      for (let k = 1; k <= n; k++)
        [value, below] = [((2 * k - 1) * x * value - (k - 1) * below) / k, value];
      slope = (n * (x * value - below)) / (x * x - 1);
      x -= value / slope;
    }
    const length = high - low;
    return { x: low + (length * (x + 1)) / 2, weight: length / ((1 - x * x) * slope * slope) };
  });
}
