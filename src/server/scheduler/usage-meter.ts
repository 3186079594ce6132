import { cpuMicrosOf } from '../../operator/processes.js';
import type { Measured } from '../../repository/scheduler/usage.js';

/** A servant that is killed loses at most this much from its figures. */
const SAMPLE_MS = 500;
/** And one whose controller dies, this many samples. */
const SAMPLES_TO_A_SAVE = 20;

/** Measures one servant from outside for as long as it has one piece of work, so that one that spins counts too. */
export class UsageMeter {
  readonly #pid: number;
  readonly #save: (used: Measured, usageId: number | undefined) => Promise<number | undefined>;
  readonly #start: Pick<Measured, 'kind' | 'startTime'>;
  readonly #began = performance.now();
  readonly #cpuBefore: number;
  readonly #timer: NodeJS.Timeout;
  #cpuMicros = 0;
  #saved = Promise.resolve<number | undefined>(undefined);

  /** `save` never throws. It gives the id to pass to it the next time. */
  constructor(
    pid: number,
    kind: Measured['kind'],
    save: (used: Measured, usageId?: number) => Promise<number | undefined>,
  ) {
    this.#pid = pid;
    this.#save = save;
    this.#start = { kind, startTime: new Date() };
    this.#cpuBefore = cpuMicrosOf(pid) ?? 0;
    let samples = 0;
    this.#timer = setInterval(() => {
      this.sample();
      if (++samples % SAMPLES_TO_A_SAVE === 0) this.#saveNow();
    }, SAMPLE_MS).unref();
  }

  /** Since the servant began, at the last sample. */
  get lifetimeCpuMicros(): number {
    return this.#cpuBefore + this.#cpuMicros;
  }

  /** `reported` is the servant's own figure, which is all there is where the system has no /proc. */
  sample(reported = 0): void {
    this.#cpuMicros = Math.max(this.#cpuMicros, reported, (cpuMicrosOf(this.#pid) ?? 0) - this.#cpuBefore);
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    this.#saveNow();
    await this.#saved;
  }

  #saveNow(): void {
    const used = { ...this.#start, cpuMicros: this.#cpuMicros, elapsedMs: Math.round(performance.now() - this.#began) };
    this.#saved = this.#saved.then((usageId) => this.#save(used, usageId));
  }
}
