import { cobolSourceMessages } from '../../messages/catalogue/cobol.js';
import { codePage } from '../code-pages.js';
import { Plan } from '../codec/plan.js';
import { type Entry, parseEntries } from '../copybook/entries.js';
import { layOut } from '../copybook/layout.js';
import { descendants, type Item, newItem, spanOf } from '../copybook/model.js';
import { glue, tokenize } from '../copybook/tokens.js';
import { CopybookError } from '../errors.js';
import type { Platform } from '../fields/field-codec.js';
import type { ProgramInterface } from './read-program.js';

const DOUBLEWORD = 8;
const ANY_PLATFORM: Platform = { page: codePage('ascii'), float: 'ieee', littleEndian: false, nativeOverpunch: true };

/** One group that holds all the parameters, each on the boundary of an 01 item. */
export function parameterLayout(entries: readonly Entry[], decimalComma: boolean): Item {
  // A compiler ignores VALUE in the LINKAGE SECTION.
  const plain = entries.map((entry) => (entry.level === 88 ? entry : { ...entry, values: undefined }));
  const root = newItem({ level: 0, where: entries[0]?.where ?? '' });
  for (const record of layOut(plain, decimalComma)) {
    // Compilers differ in where they put what follows such a table.
    const [table] = new Plan(record, ANY_PLATFORM, {}).gapTables;
    if (table)
      throw new CopybookError(cobolSourceMessages.cannotPass(table.where, 'fields after a table of varying length'));
    const start = Math.ceil(root.size / DOUBLEWORD) * DOUBLEWORD;
    for (const item of [...descendants(record), ...record.renames]) item.offset += start;
    record.parent = root;
    root.areas.push([record]);
    root.size = start + spanOf(record);
  }
  return root;
}

export function parameterPlan({ program, linkage, decimalComma }: ProgramInterface, platform = ANY_PLATFORM): Plan {
  const entries = parseEntries(glue(tokenize(['>>SOURCE FREE', ...linkage].join('\n'), `the stub of ${program}`)));
  const root = { name: `${program}-PARAMETERS` };
  return new Plan(Object.assign(parameterLayout(entries, decimalComma ?? false), root), platform, { odo: 'reserved' });
}
