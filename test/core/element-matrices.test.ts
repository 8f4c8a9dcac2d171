import { addElementMatrices, matrixOfElements } from '../../src/core/element-matrices';
import { backends, expectClose, openCore, randomNumbers } from '../support/helpers';

const elements = (...lists: number[][]) => ({
  start: Int32Array.from([0, ...lists.map((_, e) => lists.slice(0, e + 1).flat().length)]),
  nodes: Int32Array.from(lists.flat()),
});

describe.each(backends)('element matrices on %s', (backend) => {
  const lists = [
    [3, 0, 1],
    [1, 4, 2, 3],
  ];

  it('add up as in a dense matrix', async () => {
    const random = randomNumbers(1);
    const matrix = matrixOfElements(await openCore(backend), 2, 5, elements(...lists));
    const values = new Float64Array(36 + 64).map(random);
    addElementMatrices(matrix, elements(...lists), values);
    const [x, y, expected] = [0, 1, 2].map((i) => new Float64Array(10).map(i ? () => 0 : random));
    let at = 0;
    for (const unknowns of lists.map((nodes) => nodes.flatMap((n) => [2 * n, 2 * n + 1])))
      for (const i of unknowns) for (const j of unknowns) expected[i] += values[at++] * x[j];
    matrix.multiply(x, y);
    expectClose(y, expected, 1e-14);
  });

  it.each([
    [[0, 5], 16, /malformed/],
    [[0, -1], 16, /malformed/],
    [[0, 1], 15, /do not fit/],
    [[0, 4], 16, /joins nodes/],
  ])('refuse the nodes %p with %i values', async (nodes, count, message) => {
    const matrix = matrixOfElements(await openCore(backend), 2, 5, elements(...lists));
    const add = () => addElementMatrices(matrix, elements(nodes), new Float64Array(count));
    expect(add).toThrow(message);
  });
});
