import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { FileError } from '../../messages/errors.js';
import { codePage } from '../../records/code-pages.js';
import type { Description } from './addon.js';
import { DataSet, describeDataSet, removeDataSet } from './data-set.js';
import { type DataSetName, quoted } from './names.js';

export interface Member {
  readonly name: string;
  readonly isAlias: boolean;
}

const BLOCK_BYTES = 256;
const ENTRY_BYTES = 12;

/** The entries in one block of a directory. */
export function membersIn(block: Buffer): { members: Member[]; isLast: boolean } {
  const members: Member[] = [];
  const used = Math.min(block.readUInt16BE(0), block.length);
  for (let at = 2; at + ENTRY_BYTES <= used; ) {
    if (block.subarray(at, at + 8).every((byte) => byte === 0xff)) return { members, isLast: true };
    const flags = block.readUInt8(at + 11);
    const name = codePage('1047').decode(block, at, at + 8);
    members.push({ name: name.trimEnd(), isAlias: (flags & 0x80) !== 0 });
    // The low bits count the halfwords of user data.
    at += ENTRY_BYTES + 2 * (flags & 0x1f);
  }
  return { members, isLast: false };
}

/** In the directory's order, which is EBCDIC's: letters before digits. */
export function readDirectory(library: DataSetName): Member[] {
  const kind = describeDataSet(library)?.kind ?? 'library';
  if (kind !== 'library')
    throw new FileError(dataSetMessages.wrongKind(quoted(library), 'not a library', 'Name a PDS, without a member'));
  const directory = new DataSet(library, 'directory');
  const all: Member[] = [];
  try {
    for (let blocks = directory.read(BLOCK_BYTES); blocks.length > 0; blocks = directory.read(BLOCK_BYTES)) {
      for (const block of blocks) {
        const { members, isLast } = membersIn(block);
        all.push(...members);
        if (isLast) return all;
      }
    }
    return all;
  } finally {
    directory.close();
  }
}

/** The attributes that a member of the library has. If it has none, one is made for a moment to find out. */
export function describeNewMember(base: string): Description {
  const [first] = readDirectory({ base });
  const existing = first && describeDataSet({ base, member: first.name });
  if (existing) return { ...existing, name: base };
  const name = { base, member: '$ZBATCH$' };
  const trial = new DataSet(name, 'replace');
  trial.close();
  removeDataSet(name);
  return { ...trial.description, name: base };
}
