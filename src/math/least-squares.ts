import { addScaled, dot, scale } from './dense';

/**
 * The rows that turn values y into the x that minimizes |Σ x_j column_j − y|² + Σ (damping_j x_j)².
 * By Gram-Schmidt, twice over, because normal equations lose too much on nearly dependent columns.
 */
export function pseudoInverse(
  columns: readonly Float64Array[],
  damping: readonly number[],
): Float64Array[] {
  const [n, m] = [columns.length, columns[0].length];
  const Q: Float64Array[] = [];
  const R = new Float64Array(n * n);
  columns.forEach((column, j) => {
    const q = new Float64Array(m + n);
    q.set(column);
    q[m + j] = damping[j];
    for (let pass = 0; pass < 2; pass++)
      Q.forEach((earlier, i) => {
        const part = dot(earlier, q);
        R[i * n + j] += part;
        addScaled(q, earlier, -part, q);
      });
    R[j * n + j] = Math.sqrt(dot(q, q));
    Q.push(scale(q, 1 / R[j * n + j]));
  });
  const rows = Q.map((q) => q.slice(0, m));
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) addScaled(rows[i], rows[j], -R[i * n + j], rows[i]);
    scale(rows[i], 1 / R[i * n + i]);
  }
  return rows;
}
