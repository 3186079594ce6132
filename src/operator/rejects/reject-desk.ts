import { rejectMessages } from '../../messages/catalogue/rejects.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { type RejectRecord, rejectsOfInstance } from '../../repository/rejects.js';
import type { Tables } from '../../repository/schema.js';
import { requireReason } from '../admission.js';
import { audited } from '../audit.js';
import type { JobDirectory } from '../job-directory.js';

export interface RejectChoice {
  readonly step?: string;
  /** An administrator's reason for seeing the sensitive fields. */
  readonly reveal?: string;
}

export interface ShownReject extends Omit<RejectRecord, 'masked' | 'envelope' | 'repeated' | 'consumed'> {
  /** Its sensitive fields are masked in `raw`, which is null if they could not be found. */
  readonly masked?: true;
}

/** Gives out a job's rejects. Whatever refuses a request does so before the first of them. */
export class RejectDesk {
  readonly #tables: Tables;
  readonly #jobs: JobDirectory;

  constructor(tables: Tables, jobs: JobDirectory) {
    this.#tables = tables;
    this.#jobs = jobs;
  }

  async list(instanceId: number, choice: RejectChoice = {}): Promise<AsyncIterable<ShownReject>> {
    await this.#admit(instanceId, choice);
    return shown(this.#chosen(instanceId, choice), choice.reveal !== undefined);
  }

  /** One step's rejects as a file that its reader accepts. */
  async file(instanceId: number, choice: RejectChoice): Promise<AsyncIterable<Uint8Array>> {
    await this.#admit(instanceId, choice);
    const steps = new Set<string>();
    let envelope: RejectRecord['envelope'];
    for await (const reject of this.#chosen(instanceId, choice)) {
      if (reject.superseded) continue;
      if (reject.masked !== undefined && choice.reveal === undefined)
        throw new InvalidInputError(rejectMessages.needsReveal());
      if (reject.raw === null)
        throw new InvalidInputError(rejectMessages.noRawInput(reject.stepName, reject.recordNumber));
      if (steps.add(reject.stepName).size > 1) throw new InvalidInputError(rejectMessages.mixedRejects([...steps]));
      envelope ??= reject.envelope;
    }
    return fileOf(this.#chosen(instanceId, choice), envelope ?? {}, choice.reveal !== undefined);
  }

  async #admit(instanceId: number, { step, reveal }: RejectChoice): Promise<void> {
    const jobs = this.#jobs;
    if (reveal !== undefined) {
      const subject = `job instance ${instanceId}, because: ${reveal}`;
      await audited(this.#tables, jobs.caller, { action: 'reveal rejects', subject, instanceId }, async () => {
        requireReason(jobs.caller, 'reveal sensitive fields', reveal);
        await jobs.instance(instanceId);
      });
    }
    const executions = await jobs.executions(instanceId);
    if (step === undefined) return;
    const steps = await Promise.all(executions.map(({ executionId }) => jobs.steps(executionId)));
    const names = steps.flat().map(({ stepName }) => stepName);
    if (!names.includes(step))
      throw new InvalidInputError(rejectMessages.unknownStep(step, instanceId, didYouMean(step, names)));
  }

  async *#chosen(instanceId: number, { step }: RejectChoice): AsyncGenerator<RejectRecord> {
    for await (const reject of rejectsOfInstance(this.#tables, instanceId))
      if (step === undefined || reject.stepName === step) yield reject;
  }
}

async function* shown(rejects: AsyncIterable<RejectRecord>, isRevealed: boolean): AsyncGenerator<ShownReject> {
  for await (const { masked, envelope: _envelope, repeated: _repeated, consumed: _consumed, ...reject } of rejects)
    yield masked === undefined || isRevealed ? reject : { ...reject, raw: masked, masked: true };
}

async function* fileOf(
  rejects: AsyncIterable<RejectRecord>,
  envelope: NonNullable<RejectRecord['envelope']>,
  isRevealed: boolean,
): AsyncGenerator<Uint8Array> {
  const { framerFor, unpacked } = await import('../../streams/files/envelope.js');
  const frame = framerFor(envelope);
  yield unpacked(envelope.head);
  for await (const { raw, masked, superseded, repeated } of rejects) {
    // A job that is running can have added it since the check.
    if (masked !== undefined && !isRevealed && !superseded) throw new InvalidInputError(rejectMessages.needsReveal());
    if (raw !== null && !superseded && !repeated) yield frame(raw);
  }
  yield unpacked(envelope.tail);
}
