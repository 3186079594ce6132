import type { Progress } from '../engine/runtime.js';
import { formatCount, formatDuration, printable } from './output.js';

const BAR_WIDTH = 20;
const SHORTEST_NAME = 8;
/** What the figures of a large step take, kept free so that the bar does not jump about. */
const FIGURES_WIDTH = 36;
/** Any less gives a wild rate. */
const LEAST_SAMPLE_MS = 50;

interface Sample {
  readonly at: number;
  readonly records: number;
  readonly fraction: number | null;
}

/** One running step on a terminal. */
export class StepLine {
  readonly #name: string;
  readonly #startedAt = performance.now();
  readonly #partitions = new Map<number, Progress>();
  /** A restart begins part-way, so rates count from the first sight of each partition. */
  #first: Sample | undefined;
  #latest: Sample | undefined;

  constructor(name: string) {
    this.#name = printable(name);
  }

  update(progress: Progress): void {
    const isNew = !this.#partitions.has(progress.partition);
    const parts = [...this.#partitions.set(progress.partition, progress).values()];
    const share = parts.reduce((sum, part) => sum + (part.fraction ?? 0), 0) / progress.partitions;
    this.#latest = {
      at: performance.now(),
      records: parts.reduce((sum, part) => sum + part.records, 0),
      fraction: progress.fraction === null ? null : Math.min(share, 1),
    };
    if (isNew) this.#first = this.#latest;
  }

  /** In a narrow terminal the name gives way first, then the bar, and never the figures. */
  render(columns: number): string {
    const fraction = this.#latest?.fraction ?? null;
    const figures = this.#figures().join('  ');
    const room = columns - Math.max(figures.length, FIGURES_WIDTH) - 3;
    const nameWidth = Math.max(room - BAR_WIDTH, SHORTEST_NAME);
    const name = this.#name.length > nameWidth ? `${this.#name.slice(0, nameWidth - 1)}…` : this.#name;
    if (fraction === null) return `${name}  ${figures}`;
    const width = Math.max(Math.min(room - name.length, BAR_WIDTH), 0);
    return `${name} ${'█'.repeat(Math.round(fraction * width)).padEnd(width, '░')} ${figures}`;
  }

  #figures(): string[] {
    const [first, latest] = [this.#first, this.#latest];
    if (!first || !latest) return [`running for ${formatDuration(performance.now() - this.#startedAt)}`];
    const { records, fraction } = latest;
    const figures = [
      ...(fraction === null ? [] : [`${Math.floor(fraction * 100)}%`]),
      `${formatCount(records)} records`,
    ];
    const elapsed = latest.at - first.at;
    if (elapsed < LEAST_SAMPLE_MS) return figures;
    figures.push(`${formatCount(((records - first.records) * 1000) / elapsed)}/s`);
    const gained = (fraction ?? 0) - (first.fraction ?? 0);
    if (fraction === null || fraction === 1 || gained <= 0) return figures;
    return [...figures, `${formatDuration(Math.max((elapsed * (1 - fraction)) / gained, 1000))} left`];
  }
}
