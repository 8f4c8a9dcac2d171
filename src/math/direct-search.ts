/** Minimizers that need no derivatives. */

import { costOf, type FitProblem, type Minimum, withinBounds } from './levenberg-marquardt';

interface Candidate {
  readonly x: readonly number[];
  readonly cost: number;
}

export type Search = (
  problem: FitProblem,
  start: readonly number[],
  iterations: number,
  random: () => number,
) => Promise<Minimum>;

async function tried(problem: FitProblem, at: readonly number[]): Promise<Candidate> {
  const x = withinBounds(problem, at);
  return { x, cost: costOf(await problem.residuals(x)) };
}

const byCost = (a: Candidate, b: Candidate): number => a.cost - b.cost || 0;
const bestOf = (all: readonly Candidate[]): Candidate => all.toSorted(byCost)[0];

function hasGathered(problem: FitProblem, all: readonly Candidate[]): boolean {
  const best = bestOf(all);
  return all.every(({ x }) =>
    x.every((value, j) => Math.abs(value - best.x[j]) <= 1e-6 * problem.scale(j, value)),
  );
}

export function randomPoint({ lower, upper }: FitProblem, random: () => number): number[] {
  return lower.map((low, j) => low + random() * (upper[j] - low));
}

async function population(
  problem: FitProblem,
  start: readonly number[],
  random: () => number,
): Promise<Candidate[]> {
  const all = [await tried(problem, start)];
  while (all.length < 10 + 3 * start.length)
    all.push(await tried(problem, randomPoint(problem, random)));
  return all;
}

/** An iteration is one move for each unknown, and one more. */
export const nelderMead: Search = async (problem, start, iterations) => {
  const n = start.length;
  const simplex = [await tried(problem, start)];
  for (const [j, value] of start.entries()) {
    const [low, high] = [problem.lower[j], problem.upper[j]];
    const edge = ((value < (low + high) / 2 ? 1 : -1) * (high - low)) / 10;
    simplex.push(await tried(problem, start.with(j, value + edge)));
  }
  for (let move = 0; move < iterations * (n + 1) && !hasGathered(problem, simplex); move++) {
    simplex.sort(byCost);
    const [best, worst] = [simplex[0], simplex[n]];
    const centre = start.map((_, j) => simplex.slice(0, n).reduce((s, { x }) => s + x[j] / n, 0));
    const along = (t: number): Promise<Candidate> =>
      tried(
        problem,
        centre.map((c, j) => c + t * (c - worst.x[j])),
      );
    let next = await along(1);
    if (next.cost < best.cost) next = bestOf([next, await along(2)]);
    else if (next.cost >= simplex[n - 1].cost)
      next = bestOf([next, await along(next.cost < worst.cost ? 0.5 : -0.5)]);
    if (next.cost < worst.cost) simplex[n] = next;
    else
      for (let i = 1; i <= n; i++)
        simplex[i] = await tried(
          problem,
          simplex[i].x.map((value, j) => (value + best.x[j]) / 2),
        );
  }
  return { ...bestOf(simplex), converged: hasGathered(problem, simplex) };
};

/** With the constriction of Clerc and Kennedy (2002, "The particle swarm"). */
export const particleSwarm: Search = async (problem, start, iterations, random) => {
  const swarm = await population(problem, start, random);
  const memory = [...swarm];
  const speeds = swarm.map(() => start.map(() => 0));
  for (let round = 0; round < iterations && !hasGathered(problem, memory); round++)
    for (const [i, { x }] of swarm.entries()) {
      const leader = bestOf(memory).x;
      const pull = (j: number): number =>
        random() * (memory[i].x[j] - x[j]) + random() * (leader[j] - x[j]);
      speeds[i] = speeds[i].map((speed, j) => 0.729 * speed + 1.494 * pull(j));
      swarm[i] = await tried(
        problem,
        x.map((value, j) => value + speeds[i][j]),
      );
      memory[i] = bestOf([memory[i], swarm[i]]);
    }
  return { ...bestOf(memory), converged: hasGathered(problem, memory) };
};

/** From each member towards the best, plus the difference of two others, with binomial crossover. */
export const differentialEvolution: Search = async (problem, start, iterations, random) => {
  const all = await population(problem, start, random);
  const below = (count: number): number => Math.floor(random() * count);
  for (let round = 0; round < iterations && !hasGathered(problem, all); round++)
    for (const [i, { x }] of all.entries()) {
      const [best, a, b] = [bestOf(all).x, all[below(all.length)].x, all[below(all.length)].x];
      const [weight, surely] = [0.5 + random() / 2, below(x.length)];
      const child = x.map((value, j) =>
        j === surely || random() < 0.9 ? value + weight * (best[j] - value + a[j] - b[j]) : value,
      );
      all[i] = bestOf([await tried(problem, child), all[i]]);
    }
  return { ...bestOf(all), converged: hasGathered(problem, all) };
};
