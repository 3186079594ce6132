// When a running job will end: by its steps' present speed, and for all that cannot be measured, by its last run.
import type { RunningStep } from '../../repository/workload/deadlines.js';

/** A change of speed has its full effect after this long. */
const WINDOW_MS = 30_000;
/** Anything shorter mostly measures the warming up. */
const LEAST_SPAN_MS = 2000;
/** A speed gained from one tiny step forward can point past the end of the calendar. */
const FURTHEST_MS = 100 * 365 * 86_400_000;

/** The job's last whole run. */
export interface Precedent {
  readonly totalMs: number;
  /** `afterMs` is what the job took from the step's end to its own. */
  readonly steps: ReadonlyMap<string, { readonly tookMs: number; readonly afterMs: number }>;
}

interface Sample {
  readonly at: number;
  readonly fraction: number;
}

class StepSpeed {
  readonly seenAt: number;
  /** One for each change. */
  readonly #samples: Sample[] = [];

  constructor(now: number) {
    this.seenAt = now;
  }

  /** Undefined until there is a speed to go by. */
  leftMs(fraction: number | null, now: number): number | undefined {
    const samples = this.#samples;
    if (fraction === null) return undefined;
    if (fraction !== samples.at(-1)?.fraction) samples.push({ at: now, fraction });
    while (samples.length > 3 && (samples[1]?.at ?? now) < now - WINDOW_MS) samples.shift();
    const [first, last] = [samples[0], samples.at(-1)];
    if (!first || !last || last.fraction <= first.fraction) return undefined;
    const spanMs = last.at - first.at;
    // Time with no commit counts once the next commit is overdue, so a step that stands still ends ever later.
    const tookMs = Math.max(spanMs, now - first.at - spanMs / (samples.length - 1));
    return tookMs < LEAST_SPAN_MS ? undefined : (Math.max(1 - fraction, 0) * tookMs) / (last.fraction - first.fraction);
  }
}

export class Projection {
  readonly #precedent: Precedent | undefined;
  readonly #speeds = new Map<string, StepSpeed>();
  /** What is left when no step runs. */
  #restMs: number | undefined;

  /** A restart does not know what it has before it until a step begins. */
  constructor(precedent: Precedent | undefined, isRestart: boolean) {
    this.#precedent = precedent;
    this.#restMs = isRestart ? undefined : precedent?.totalMs;
  }

  /** Null when there is nothing to go by. */
  endAt(steps: readonly RunningStep[], now: number): number | null {
    if (steps.length === 0) return this.#restMs === undefined ? null : now + this.#restMs;
    const past = steps.map(({ stepName }) => this.#precedent?.steps.get(stepName));
    const left = steps.flatMap(({ stepName, fraction }, index) => {
      const speed = this.#speeds.get(stepName) ?? new StepSpeed(now);
      this.#speeds.set(stepName, speed);
      const before = past[index];
      const asBefore =
        before && (fraction === null ? speed.seenAt + before.tookMs - now : before.tookMs * (1 - fraction));
      const leftMs = speed.leftMs(fraction, now) ?? asBefore;
      return leftMs === undefined ? [] : Math.max(leftMs, 0) + (before?.afterMs ?? 0);
    });
    const after = past.flatMap((before) => before?.afterMs ?? []);
    this.#restMs = after.length === 0 ? undefined : Math.min(...after);
    return left.length === 0 ? null : Math.round(now + Math.min(Math.max(...left), FURTHEST_MS));
  }
}
