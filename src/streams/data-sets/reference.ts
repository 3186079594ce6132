import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ArtifactContext, Properties } from '../../job/context.js';
import { type DataSetSite, isDataSet } from '../../job/data-sets.js';
import { Settings } from '../../job/settings.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { BatchError, FileError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { Description, Shape } from '../../zos/data-sets/addon.js';
import { patiently } from '../../zos/data-sets/data-set.js';
import { resolveGeneration } from '../../zos/data-sets/generations.js';
import { bareName, type DataSetName, parseName, quoted } from '../../zos/data-sets/names.js';
import { onFile } from '../files/file-failure.js';

export const RECORD_FORMATS = ['F', 'FB', 'FA', 'FBA', 'FBS', 'V', 'VB', 'VA', 'VBA', 'VS', 'VBS'] as const;

/** Those of a data set. The file reader or writer behind it sees none of them. */
const ATTRIBUTES = ['recfm', 'lrecl', 'blksize', 'rdw', 'bdw', 'waitSeconds'];

const lreclOf = ({ format, longest }: Shape): number => longest + (format === 'V' ? 4 : 0);

/** The data set in an artifact's `path`. */
export class Reference {
  readonly context: ArtifactContext;
  readonly written: DataSetName;
  readonly settings: Settings;
  readonly site: DataSetSite;
  readonly #waitSeconds: number;
  #resolved: DataSetName | undefined;

  constructor(context: ArtifactContext) {
    const path = new Settings('A data set', context.properties).required('path');
    this.context = context;
    this.written = parseName(path);
    this.settings = new Settings(quoted(this.written), context.properties);
    this.#waitSeconds = this.settings.integer('waitSeconds') ?? 60;
    if (!context.dataSets) throw new BatchError(dataSetMessages.noInstance(path));
    this.site = context.dataSets;
    this.site.check(bareName(path));
  }

  get isNewGeneration(): boolean {
    return (this.written.generation ?? 0) > 0;
  }

  async resolve(): Promise<DataSetName> {
    if (this.#resolved) return this.#resolved;
    const name = await resolveGeneration(this.written, this.site);
    if (name !== this.written)
      this.context.log.info(formatMessage(dataSetMessages.resolved(quoted(this.written), quoted(name))));
    this.#resolved = name;
    return name;
  }

  async unwatched<Result>(work: () => Promise<Result>): Promise<Result> {
    let result: Result | undefined;
    await this.site.unwatched(async () => {
      result = await work();
    });
    return result as Result;
  }

  patiently<Result>(attempt: () => Result): Promise<Result> {
    return patiently(this.#waitSeconds, attempt, this.context.signal);
  }

  /** A file of this step, the same in every execution for the same `traits`. */
  spoolPath(use: 'in' | 'out', ...traits: unknown[]): string {
    const hash = createHash('sha256').update(JSON.stringify([this.context.step.stepName, traits]));
    const path = this.site.spoolPath(`${hash.digest('hex').slice(0, 16)}.${use}`);
    onFile('write', path, () => mkdirSync(dirname(path), { recursive: true, mode: 0o700 }));
    return path;
  }

  /** Refuses what holds no records that we can use, or is not what the job says it is. */
  checkAttributes(label: string, found: Description): void {
    const refuse = (is: string, advice: string) => new FileError(dataSetMessages.wrongKind(label, is, advice));
    if (found.kind === 'library') throw refuse('a library', 'Name a member, or list them with memberReader');
    if (found.format === 'U') throw refuse('of undefined format', 'Only fixed and variable records can be used');
    if (found.kind === 'keyed') return;
    const recfm = this.settings.choice('recfm', RECORD_FORMATS);
    const lrecl = this.settings.integer('lrecl', 1);
    const differs = (declared: string) =>
      new InvalidInputError(
        dataSetMessages.attributesDiffer(label, `recfm ${found.format} and lrecl ${lreclOf(found)}`, declared),
      );
    if (recfm && !recfm.startsWith(found.format)) throw differs(`recfm ${recfm}`);
    if (lrecl && lrecl !== lreclOf(found)) throw differs(`lrecl ${lrecl}`);
  }

  /** The context for a file reader or writer whose messages name the data set. */
  contextWith(properties: Properties, without: readonly string[] = []): ArtifactContext {
    const { context } = this;
    const kept = Object.entries(context.properties).filter(([name]) => ![...ATTRIBUTES, ...without].includes(name));
    return {
      ...context,
      properties: { ...Object.fromEntries(kept), ...properties },
      dataPath: (path) => (isDataSet(path) ? path : context.dataPath(path)),
    };
  }
}
