import { performance } from 'node:perf_hooks';
import type { Pace } from '../execution-control.js';
import type { StepThread } from '../step-thread.js';

/** Timers fire late. This much of that is made up for, so that short rests keep their average. */
const MAX_CREDIT_MS = 50;
/** A shorter rest cannot be taken for a stall. */
const LONG_REST_MS = 100;

/** How long to rest after a chunk. */
export function restMs({ rate, dutyCycle }: Pace, records: number, busyMs: number): number {
  if (rate === 0 || dutyCycle === 0) return Infinity;
  const forRate = rate === undefined ? 0 : (records * 1000) / rate - busyMs;
  return Math.max(forRate, dutyCycle === undefined ? 0 : (busyMs * (100 - dutyCycle)) / dutyCycle, 0);
}

/** Rests between transactions, when the step holds no locks. */
export class Pacer {
  readonly #thread: StepThread;
  #beganAt: number | undefined;
  #last = { records: 0, busyMs: 0, endedAt: 0 };
  #creditMs = 0;

  constructor(thread: StepThread) {
    this.#thread = thread;
  }

  chunkEnded(records: number): void {
    if (this.#beganAt === undefined) return;
    const endedAt = performance.now();
    this.#last = { records, busyMs: endedAt - this.#beganAt, endedAt };
    this.#beganAt = undefined;
  }

  /** False if a stop or a suspension came first. A new pace applies to the rest that is under way. */
  async untilNextChunk(): Promise<boolean> {
    const { state, storage, runtime } = this.#thread;
    const { control, supervisor } = runtime;
    const { records, busyMs, endedAt } = this.#last;
    if (storage.hasWork) await state.commitChanges();
    for (let pace = control.pace; pace; pace = control.pace) {
      if (control.stopping || control.suspending) return false;
      const leftMs = endedAt + restMs(pace, records, busyMs) - this.#creditMs - performance.now();
      if (leftMs <= 0) {
        this.#creditMs = Math.min(-leftMs, MAX_CREDIT_MS);
        break;
      }
      if (leftMs > LONG_REST_MS) supervisor.watch(null);
      await control.untilChange(leftMs);
    }
    this.#beganAt = performance.now();
    return true;
  }
}
