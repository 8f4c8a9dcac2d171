const setters = { u1: 'setUint8', i2: 'setInt16', i4: 'setInt32', f8: 'setFloat64' };

/** A .npy file of the values that `valueAt` gives for each index. */
export function npyBytes(
  shape: number[],
  valueAt: (index: number[]) => number,
  { type = '|u1', fortran = false } = {},
) {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')}), }`;
  const head = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
  const count = shape.reduce((a, b) => a * b);
  const data = new DataView(new ArrayBuffer(count * Number(type[2])));
  const fastestFirst = fortran ? [...shape.keys()] : [...shape.keys()].reverse();
  for (let at = 0; at < count; at++) {
    const index: number[] = [];
    let rest = at;
    for (const axis of fastestFirst)
      [index[axis], rest] = [rest % shape[axis], Math.floor(rest / shape[axis])];
    data[setters[type.slice(1)]](at * Number(type[2]), valueAt(index), type[0] !== '>');
  }
  return Buffer.concat([head, new Uint8Array(data.buffer)]);
}
