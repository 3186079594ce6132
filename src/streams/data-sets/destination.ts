// The last phase of a step that writes a data set. A kill can come anywhere in it, and it is then done again.
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { FileError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { Description } from '../../zos/data-sets/addon.js';
import { Allocation, DataSet, describeDataSet } from '../../zos/data-sets/data-set.js';
import { describeNewMember } from '../../zos/data-sets/directory.js';
import { claimGeneration, ownsGeneration } from '../../zos/data-sets/generations.js';
import { type DataSetName, quoted } from '../../zos/data-sets/names.js';
import type { Disposition, NewDataSet } from './allocation-settings.js';
import type { Reference } from './reference.js';
import type { Spool } from './spool.js';

export interface Terms {
  readonly disposition: Disposition;
  readonly ifNew: NewDataSet;
  readonly hasColumnNames: boolean;
}

export class Destination {
  readonly label: string;
  readonly #reference: Reference;
  readonly #name: DataSetName;
  readonly #terms: Terms;
  /** Tells this run of the step, restarts included, from a rerun. */
  readonly #runId: string;

  constructor(reference: Reference, name: DataSetName, terms: Terms, runId: string) {
    this.label = quoted(name);
    this.#reference = reference;
    this.#name = name;
    this.#terms = terms;
    this.#runId = runId;
  }

  /** What is there now, if the disposition allows that. */
  async inspect(): Promise<Description | undefined> {
    const { label } = this;
    const { disposition } = this.#terms;
    const hasLibrary = await this.#hasLibrary();
    const found = await this.#describe(this.#name);
    if (found?.kind === 'keyed') throw new FileError(dataSetMessages.wrongKind(label, 'a KSDS', 'It can only be read'));
    if (found?.kind === 'member' && disposition === 'MOD')
      throw new FileError(dataSetMessages.wrongKind(label, 'a member', 'Nothing can be appended to it'));
    if (found) this.#reference.checkAttributes(label, found);
    if (found && (await this.#mustBeNew()) && !(await this.#recall('begun')))
      throw new FileError(dataSetMessages.exists(label));
    if (!found && (disposition === 'OLD' || disposition === 'SHR') && !hasLibrary)
      throw new FileError(dataSetMessages.missing(quoted({ base: this.#name.base })));
    return found ?? (hasLibrary ? this.#describeNewMember() : undefined);
  }

  async receive(spool: Spool): Promise<void> {
    const { disposition, ifNew } = this.#terms;
    const bytes = await spool.measure();
    if (this.#name.isDd) return this.#receiveThroughDd(spool);

    await this.inspect();
    await this.#remember('begun');
    const allocation = await this.#reference.patiently(() =>
      describeDataSet({ base: this.#name.base })
        ? new Allocation(this.#name, disposition === 'SHR' ? 'SHR' : 'OLD')
        : new Allocation(this.#name, 'NEW', ifNew.attributesFor(bytes, this.#name.member !== undefined)),
    );
    await allocation.use(async () => {
      // Again, since it fails for an owner that was frozen until now, and nobody can take over once it has the hold.
      await this.#remember('begun');
      if (!allocation.isNew && (await this.#mustBeNew())) await this.#refuseAnothers(spool, allocation);
      if (disposition === 'MOD') return this.#append(spool, this.label, allocation);
      await this.#copy(spool, 'replace', allocation);
    });
    if (disposition === 'NEW') await this.#reference.site.remember(this.#madeKey(), 'yes');
    if (this.#reference.isNewGeneration) await claimGeneration(this.#reference.site, this.#name);
  }

  /** C cannot ask for a DD's disposition. Opening it for output empties it unless that is MOD, and then we append. */
  async #receiveThroughDd(spool: Spool): Promise<void> {
    const found = await this.inspect();
    await this.#remember('begun');
    if (found?.kind === 'member') return this.#copy(spool, 'replace');
    // As in C, a writer that appends does so under any disposition.
    if (this.#terms.disposition !== 'MOD') new DataSet(this.#name, 'replace').close();
    await this.#append(spool, found?.name ?? this.label);
  }

  /** The length before our records is in the repository before any is written, so a repeat can find them. */
  async #append(spool: Spool, identity: string, allocation?: Allocation): Promise<void> {
    const { site } = this.#reference;
    const reading = <Result>(work: (dataSet: DataSet) => Result | Promise<Result>) =>
      new DataSet(this.#name, 'read', allocation).use(work);
    // A data set that has never been written has no end to find.
    if (allocation?.isNew) new DataSet(this.#name, 'replace', allocation).close();

    for (let attempt = 0; ; attempt++) {
      const key = `length ${this.#runId} ${identity} ${attempt}`;
      const earlier = await site.recall(key);
      const before = Number(earlier ?? (await reading((dataSet) => spool.compareWith(dataSet, Infinity))).total);
      const skip = before > 0 && this.#terms.hasColumnNames ? 1 : 0;
      if (skip && (await reading((dataSet) => spool.compareWith(dataSet, 0))).matched === 0 && hasRecords(spool))
        throw new FileError(dataSetMessages.otherColumns(this.label));
      if (earlier === undefined) {
        await this.#noteAppend(identity, before, !allocation?.isNew);
        await site.remember(key, `${before}`);
        return this.#copy(spool, 'append', allocation, skip);
      }

      const { total, matched, next } = await reading((dataSet) => spool.compareWith(dataSet, before, skip));
      const disturbed = (cause: string) => new FileError(dataSetMessages.appendDisturbed(this.label, before, cause));
      if (total < before) throw disturbed(`it now has only ${total}`);
      if (next !== 'other') return this.#copy(spool, 'append', allocation, skip + matched, matched);
      const isOnlyHeader = matched === 1 && before === 0 && this.#terms.hasColumnNames;
      if (matched > 0 && !isOnlyHeader) throw disturbed(`after ${matched} of its records come another job's`);
      // Another job has appended where we had written nothing yet, or only the header line that both share.
    }
  }

  /** A restart can send the records elsewhere, and those that reached the first place are then in both. */
  async #noteAppend(name: string, before: number, outlastsFailure: boolean): Promise<void> {
    const { site, context } = this.#reference;
    const key = `first append ${this.#runId}`;
    const held = await (outlastsFailure ? site.remember(key, JSON.stringify({ name, before })) : site.recall(key));
    const first = held && JSON.parse(held);
    if (first && first.name !== name)
      context.log.warn(formatMessage(dataSetMessages.leftBehind(first.name, first.before, name)));
  }

  /** That an earlier execution began does not prove that what is there now is its work. */
  async #refuseAnothers(spool: Spool, allocation: Allocation): Promise<void> {
    if (!describeDataSet(this.#name)) return;
    const { next } = await new DataSet(this.#name, 'read', allocation).use((found) => spool.compareWith(found, 0));
    if (next !== 'end') throw new FileError(dataSetMessages.exists(this.label));
  }

  async #copy(spool: Spool, mode: 'replace' | 'append', allocation?: Allocation, skip = 0, earlier = 0): Promise<void> {
    const count = await new DataSet(this.#name, mode, allocation).use((dataSet) => spool.copyTo(dataSet, skip));
    this.#reference.context.log.info(formatMessage(dataSetMessages.copied(this.label, count, earlier)));
  }

  #describe(name: DataSetName): Promise<Description | undefined> {
    return this.#reference.patiently(() => describeDataSet(name));
  }

  async #hasLibrary(): Promise<boolean> {
    if (this.#name.member === undefined) return false;
    const library = { base: this.#name.base };
    const found = await this.#describe(library);
    if (found && found.kind !== 'library')
      throw new FileError(dataSetMessages.wrongKind(quoted(library), 'not a library', 'Leave out the member'));
    return found !== undefined;
  }

  /** A new member gets its library's attributes, which C shows only for a member that is there. */
  async #describeNewMember(): Promise<Description> {
    const found = await this.#reference.patiently(() => describeNewMember(this.#name.base));
    this.#reference.checkAttributes(this.label, found);
    return found;
  }

  #recall(event: string): Promise<string | undefined> {
    return this.#reference.site.recall(`${event} ${this.#runId} ${this.label}`);
  }

  #remember(event: string): Promise<string> {
    return this.#reference.site.remember(`${event} ${this.#runId} ${this.label}`, 'yes');
  }

  #madeKey(): string {
    return `made ${this.label} ${this.#reference.context.step.stepName}`;
  }

  /** A step that runs again from its start replaces what it made. Under any disposition, a `(+1)` is this instance's. */
  async #mustBeNew(): Promise<boolean> {
    const { site, isNewGeneration } = this.#reference;
    if (this.#terms.disposition === 'NEW') return (await site.recall(this.#madeKey())) === undefined;
    return isNewGeneration && !(await ownsGeneration(site, this.#name));
  }
}

function hasRecords(spool: Spool): boolean {
  for (const _ of spool.batches()) return true;
  return false;
}
