import type { MultiBar, SingleBar } from 'cli-progress';
import type { Progress } from '../engine/runtime.js';
import type { LogRecord } from '../servant/protocol.js';
import type { JobWatcher } from './job-client.js';
import type { JobOptions } from './options.js';
import { formatCount, formatDuration, printable } from './output.js';

const BAR_STEPS = 1000;

/** The table and the error at the end say what these lines say. */
const SAID_AT_THE_END = /^(CWWKY001\dW|CWWKY0030I|CWWKY0033I|ZBT3019W|ZBT700[6-8]E)/;

/** A line for each statement of an SQL script is for the job log. */
const STATEMENT_RAN = 'ZBT4130I';

interface StepBar {
  readonly bar: SingleBar;
  readonly partitions: Map<number, Progress>;
  /** The first sight of it. A restart begins part-way, so rates count from here. */
  first?: { readonly at: number; readonly records: number; readonly fraction: number; readonly threads: number };
}

/** Shows a running job: what it prints and logs, and on a terminal a bar for each step. */
export class LiveView implements JobWatcher {
  readonly #options: JobOptions;
  readonly #bars: MultiBar | undefined;
  readonly #steps = new Map<string, StepBar>();

  static async open(options: JobOptions): Promise<LiveView> {
    if (!process.stderr.isTTY || options.quiet) return new LiveView(options, undefined);
    const { default: progress } = await import('cli-progress');
    const bars = new progress.MultiBar(
      { format: '{step} {bar} {figures}', barsize: 24, clearOnComplete: true, gracefulExit: false, forceRedraw: true },
      progress.Presets.shades_classic,
    );
    return new LiveView(options, bars);
  }

  private constructor(options: JobOptions, bars: MultiBar | undefined) {
    this.#options = options;
    this.#bars = bars;
  }

  log({ level, logger, text }: LogRecord): void {
    if (this.#options.quiet || (logger === undefined && (level === 'info' || SAID_AT_THE_END.test(text)))) return;
    if (text.startsWith(STATEMENT_RAN)) return;
    if (logger === 'stdout' && !this.#options.json && !(this.#bars && process.stdout.isTTY)) console.log(text);
    else this.say(logger === 'stdout' || logger === 'stderr' ? text : printable(text));
  }

  say(text: string): void {
    if (this.#bars && this.#steps.size > 0) this.#bars.log(`${text}\n`);
    else console.error(text);
  }

  progress(progress: Progress): void {
    if (!this.#bars) return;
    const { stepName } = progress;
    const step: StepBar = this.#steps.get(stepName) ?? {
      bar: this.#bars.create(BAR_STEPS, 0, { step: printable(stepName), figures: '' }),
      partitions: new Map(),
    };
    this.#steps.set(stepName, step);
    step.partitions.set(progress.partition, progress);

    const parts = [...step.partitions.values()];
    const records = parts.reduce((sum, part) => sum + part.records, 0);
    const fraction = parts.reduce((sum, part) => sum + (part.fraction ?? 0), 0) / progress.partitions;
    if (step.first?.threads !== parts.length)
      step.first = { at: performance.now(), records, fraction, threads: parts.length };

    const elapsed = performance.now() - step.first.at;
    const gained = fraction - step.first.fraction;
    const figures = [
      ...(progress.fraction === null ? [] : [`${Math.floor(fraction * 100)}%`]),
      `${formatCount(records)} records`,
      ...(elapsed > 50 ? [`${formatCount(((records - step.first.records) * 1000) / elapsed)}/s`] : []),
      ...(gained > 0 && fraction < 1 ? [`${formatDuration((elapsed * (1 - fraction)) / gained)} left`] : []),
    ];
    step.bar.update(Math.round(fraction * BAR_STEPS), { figures: figures.join('  ') });
  }

  close(): void {
    if (this.#steps.size === 0) return;
    // Prints the lines that wait for the next redraw.
    this.#bars?.update();
    this.#bars?.stop();
    this.#steps.clear();
  }
}
