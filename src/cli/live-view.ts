import type { MultiBar } from 'cli-progress';
import type { Progress } from '../engine/runtime.js';
import type { LogRecord } from '../servant/protocol.js';
import { type JobWatcher, LATEST_STEP } from './job-client.js';
import type { JobOptions } from './options.js';
import { printable } from './output.js';
import { StepLine } from './step-line.js';

const STEP_EVENT = /^CWWKY00(?:18I|19W|20I): Step (.+?) (started|ended|failed) (?:for job|with batch) /;

/** The table and the error at the end say what these lines say. */
const SAID_AT_THE_END = /^(CWWKY001\dW|CWWKY0030I|CWWKY0033I|ZBT3019W|ZBT700[6-8]E)/;

/** A line for each statement of an SQL script is for the job log. */
const STATEMENT_RAN = 'ZBT4130I';

/** Shows a running job: what it prints and logs, and on a terminal a line for each running step. */
export class LiveView implements JobWatcher {
  readonly #options: JobOptions;
  readonly #Bars: typeof MultiBar | undefined;
  readonly #steps = new Map<string, StepLine>();
  #bars: MultiBar | undefined;

  static async open(options: JobOptions): Promise<LiveView> {
    const isShown = process.stderr.isTTY && !options.quiet;
    return new LiveView(options, isShown ? (await import('cli-progress')).default.MultiBar : undefined);
  }

  private constructor(options: JobOptions, Bars: typeof MultiBar | undefined) {
    this.#options = options;
    this.#Bars = Bars;
  }

  log({ level, logger, text }: LogRecord): void {
    const [, stepName, event] = (logger === undefined && STEP_EVENT.exec(text)) || [];
    if (stepName !== undefined) {
      if (event === 'started') this.#steps.set(stepName, new StepLine(stepName));
      else this.#steps.delete(stepName);
      this.#redraw();
    }
    if (this.#options.quiet || (logger === undefined && (level === 'info' || SAID_AT_THE_END.test(text)))) return;
    if (text.startsWith(STATEMENT_RAN)) return;
    if (logger === 'stdout' && !this.#options.json && !(this.#bars && process.stdout.isTTY)) console.log(text);
    else this.say(logger === 'stdout' || logger === 'stderr' ? text : printable(text));
  }

  say(text: string): void {
    if (this.#bars) this.#bars.log(`${text}\n`);
    else console.error(text);
  }

  progress(progress: Progress): void {
    const { stepName } = progress;
    (stepName === LATEST_STEP ? [...this.#steps.values()].at(-1) : this.#steps.get(stepName))?.update(progress);
  }

  close(): void {
    this.#steps.clear();
    this.#redraw();
  }

  #redraw(): void {
    // Prints the lines that wait for the next frame.
    this.#bars?.update();
    this.#bars?.stop();
    this.#bars = undefined;
    if (!this.#Bars || this.#steps.size === 0) return;
    this.#bars = new this.#Bars({
      format: (_options, _state, line: StepLine) => line.render(process.stderr.columns || 80),
      clearOnComplete: true,
      gracefulExit: false,
      forceRedraw: true,
    });
    for (const line of this.#steps.values()) this.#bars.create(1, 0, line);
  }
}
