/** TWOSCALE_FUZZ=100 makes every fuzz test a hundred times as long; TWOSCALE_SEED picks other cases. */
export const effort = Number(process.env.TWOSCALE_FUZZ ?? 1);
export const firstSeed = Number(process.env.TWOSCALE_SEED ?? 2026);

/** Seeded choices (mulberry32). A case's own seed is enough to make it again. */
export class Dice {
  constructor(private state: number) {}

  share() {
    let t = (this.state = (this.state + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  below(count: number) {
    return Math.floor(count * this.share());
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

export const seeds = (count: number) =>
  Array.from({ length: Math.ceil(count * effort) }, (_, i) => firstSeed * 1_000_003 + i);
