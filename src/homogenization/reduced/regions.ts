/**
 * Splits a phase into regions whose points flow alike under every training load. The modes of a
 * region share one flow rule, so with a single region a phase would start to flow everywhere at
 * once, and a load that turns would find it flowing in the wrong places.
 */

import { clustersOf } from '../../math/clusters';
import { dot } from '../../math/dense';
import { equivalentOf, restricted, type Zone } from './cell-fields';

/** For each point, how much it flows in each snapshot against the phase's mean. */
function activities(snapshots: readonly Float64Array[], phase: Zone): Float64Array[] {
  const flows = snapshots.map((snapshot) => equivalentOf(restricted(snapshot, phase)));
  const means = flows.map((flow) => dot(flow, phase.weights));
  // A snapshot in which next to nothing flows must not count as much as the others.
  const least = 0.1 * Math.max(...means) || 1;
  // The root tells rest from slow flow, which matters more than fast flow from faster.
  return phase.points.map((_, p) =>
    Float64Array.from(flows, (flow, i) => Math.sqrt(flow[p] / Math.max(least, means[i]))),
  );
}

/** Fewer than `count` where the points do not differ enough, as in a layer. */
export function regionsOf(snapshots: readonly Float64Array[], phase: Zone, count: number): Zone[] {
  if (count === 1) return [phase];
  return clustersOf(activities(snapshots, phase), phase.weights, count).map((members) => ({
    points: members.map((p) => phase.points[p]),
    weights: Float64Array.from(members, (p) => phase.weights[p]),
  }));
}
