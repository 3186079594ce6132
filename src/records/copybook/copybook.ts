import { copybookMessages } from '../../messages/catalogue/records.js';
import { didYouMean } from '../../messages/near-name.js';
import { CopybookError } from '../errors.js';
import { expandCopies } from './copy.js';
import { type Entry, parseEntries } from './entries.js';
import { readCopybookFile } from './files.js';
import { layOut, makeKeysUnique } from './layout.js';
import { areaSpan, type Item, newItem } from './model.js';
import { glue } from './tokens.js';

export interface CopybookOptions {
  /** Folders to search for COPY members, after the copying file's own. */
  readonly copyPath?: readonly string[] | undefined;
  /** `comma` for programs with DECIMAL-POINT IS COMMA. */
  readonly decimalPoint?: 'period' | 'comma' | undefined;
}

export class Copybook {
  readonly file: string;
  readonly #entries: readonly Entry[];
  readonly #decimalComma: boolean;
  /** The names of the 01 and 77 items. */
  readonly recordNames: readonly string[];

  constructor(source: string, file: string, { copyPath = [], decimalPoint }: CopybookOptions) {
    this.file = file;
    this.#entries = parseEntries(glue(expandCopies(source, file, copyPath)));
    this.#decimalComma = decimalPoint === 'comma';
    const records = layOut(this.#entries, this.#decimalComma);
    if (records.length === 0) throw new CopybookError(copybookMessages.empty(file));
    this.recordNames = records.flatMap((record) => record.name ?? []);
  }

  /**
   * The group that a decoded record stands for: the 01 item called `name`, or else the only one.
   * Several are views of the same bytes, as they are under an FD.
   */
  layout(name?: string): Item {
    const views = this.#choose(layOut(this.#entries, this.#decimalComma), name);
    const first = views[0] as Item;
    if (views.length === 1 && !first.type && !first.occurs) return Object.assign(first, { key: undefined });
    const root = newItem({ level: 0, where: first.where, areas: [views], size: areaSpan(views) });
    for (const view of views) view.parent = root;
    makeKeysUnique(root);
    return root;
  }

  #choose(records: Item[], name: string | undefined): Item[] {
    if (name === undefined) {
      const proper = records.filter((record) => record.level === 1);
      return proper.length > 0 ? proper : records;
    }
    const record = records.find((each) => each.name?.toUpperCase() === name.toUpperCase());
    if (record) return [record];
    throw new CopybookError(
      copybookMessages.noRecord(this.file, name, didYouMean(name, this.recordNames), this.recordNames),
    );
  }
}

export function loadCopybook(path: string, options: CopybookOptions = {}): Copybook {
  return new Copybook(readCopybookFile(path), path, options);
}

/** `file` names the text in messages, and COPY looks beside it. */
export function parseCopybook(text: string, options: CopybookOptions & { readonly file?: string } = {}): Copybook {
  return new Copybook(text, options.file ?? 'copybook', options);
}
