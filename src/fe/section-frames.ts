import { multiply } from '../math/dense';
import type { Mesh } from '../mesh/mesh';
import { pickRows } from '../mesh/subset';

/** The frames that a mesh has for some of its elements, with a further frame taken within them. */
export function framesOfSection(
  mesh: Pick<Mesh, 'frames'>,
  elements: Int32Array,
  turn: Float64Array | undefined,
): Float64Array | undefined {
  if (!mesh.frames) return turn;
  let frames = pickRows(mesh.frames, 9, elements);
  if (frames.every((value, at) => value === frames[at % 9])) frames = frames.slice(0, 9);
  if (frames.length <= 9 && frames.every((value, at) => value === +(at % 4 === 0))) return turn;
  for (let at = 0; turn && at < frames.length; at += 9)
    frames.set(multiply(turn, frames.subarray(at, at + 9), 3), at);
  return frames;
}
