import type { Progress } from '../analysis/definition';

const width = 24;

/** Redraws one line on a terminal; elsewhere it writes a line for each tenth of the work. */
export class ProgressBar {
  private readonly started: number = Date.now();
  private lastDrawn: number = 0;
  private lastTenth: number = 0;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show({ stage, fraction, residual }: Progress): void {
    const now = Date.now();
    const tenth = Math.floor(10 * fraction);
    if (this.stream.isTTY ? now - this.lastDrawn < 50 : tenth === this.lastTenth) return;
    [this.lastDrawn, this.lastTenth] = [now, tenth];

    const bar = '#'.repeat(Math.round(width * fraction)).padEnd(width, '-');
    const percent = `${Math.round(100 * fraction)} %`.padStart(5);
    const detail = residual === undefined ? '' : `, residual ${residual.toExponential(0)}`;
    const line = `[${bar}] ${percent}  ${((now - this.started) / 1000).toFixed(1)} s  ${stage}${detail}`;
    this.stream.write(
      this.stream.isTTY ? `\r${line.slice(0, this.stream.columns - 1)}\x1b[K` : `${line}\n`,
    );
  }

  clear(): void {
    if (this.stream.isTTY) this.stream.write('\r\x1b[K');
  }
}
