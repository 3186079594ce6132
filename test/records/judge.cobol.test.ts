import { execFileSync } from 'node:child_process';
import { endianness } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Decimal, parseCopybook, recordFormat } from '../../src/records/index.js';
import { tempFolder } from '../support/folders.js';
import { comparable, copybookOf, fill, type Leaf, randomLayouts, valueAt } from '../support/random-layouts.js';

const LAYOUTS = 40;
const SEED = Number(process.env.ZBATCH_SEED ?? 1);
const END = '<<END>>\n';

function reference({ node, path }: Leaf): string {
  const subscripts = path.filter((step) => typeof step === 'number').map((index) => index + 1);
  return subscripts.length > 0 ? `${node.name} (${subscripts.join(' ')})` : node.name;
}

const literal = ({ node, value }: Leaf) => (node.isText ? `'${value || ' '}'` : `${value}`);

/** COBOL fills the record and prints it; then it is given our bytes and prints each field. */
function statements({ root, theirs, ours, encoded }): string[] {
  const pieces = encoded.toString('hex').match(/.{1,32}/g);
  return [
    `SET ADDRESS OF ${root.name} TO ADDRESS OF STORE`,
    'MOVE SPACES TO STORE',
    ...theirs.leaves.map((leaf) => `MOVE ${literal(leaf)} TO ${reference(leaf)}`),
    `DISPLAY ${root.name} '${END.trim()}'`,
    ...pieces.map((hex, n) => `MOVE X'${hex}' TO STORE (${n * 16 + 1}:${hex.length / 2})`),
    `DISPLAY FUNCTION LENGTH (${root.name})`,
    ...ours.leaves.flatMap((leaf) => {
      if (leaf.node.isText) return `DISPLAY ${reference(leaf)}`;
      const shown = `SHOWN-${Decimal.from(leaf.value).scale}`;
      return [`MOVE ${reference(leaf)} TO ${shown}`, `DISPLAY ${shown}`];
    }),
    `DISPLAY '${END.trim()}'`,
  ];
}

test.each([
  ['translated', 'EBCDIC', SEED],
  ['native', 'ASCII', SEED + 1000],
] as const)('GnuCOBOL agrees on random layouts with %s signs, both ways', (overpunch, signs, seed) => {
  const layouts = randomLayouts(seed);
  const byteOrder = endianness() === 'LE' ? 'little-endian' : 'big-endian';
  const cases = Array.from({ length: LAYOUTS }, () => {
    const root = layouts.record();
    const copybook = copybookOf(root);
    const format = recordFormat({
      copybook: parseCopybook(copybook),
      codepage: 'ascii',
      recfm: 'V',
      overpunch,
      byteOrder,
    });
    const ours = fill(root);
    return { root, copybook, format, theirs: fill(root), ours, encoded: format.encode(ours.record) };
  });
  const program = [
    'IDENTIFICATION DIVISION. PROGRAM-ID. JUDGE.',
    'DATA DIVISION. WORKING-STORAGE SECTION.',
    '01 STORE PIC X(20000).',
    // For each scale, a field with room for more digits on both sides than the value should have.
    ...Array.from({ length: 32 }, (_, scale) => `01 SHOWN-${scale} PIC -9(${34 - scale}).9(${scale + 3}).`),
    'LINKAGE SECTION.',
    ...cases.map(({ copybook }) => copybook),
    'PROCEDURE DIVISION.',
    ...cases.flatMap(statements),
    'STOP RUN.',
  ];
  const folder = tempFolder({ 'judge.cbl': `${program.join('\n')}\n` });
  const flags = ['-x', '-free', '-w', '-fodoslide', '-fcomplex-odo', '-fbinary-size=2-4-8', `-fsign=${signs}`];
  execFileSync('cobc', [...flags, 'judge.cbl'], { cwd: folder });
  const output = execFileSync(join(folder, 'judge'), { encoding: 'latin1', timeout: 20_000 }).split(END);

  expect(output).toHaveLength(2 * LAYOUTS + 1);
  for (const [index, { copybook, format, theirs, ours, encoded }] of cases.entries()) {
    const named = (leaves: Leaf[], valueFor) => leaves.map((leaf, n) => `${reference(leaf)} ${valueFor(leaf, n)}`);
    const given = (leaf: Leaf) => comparable(leaf.node, leaf.value);

    const written = Buffer.from(output[2 * index], 'latin1');
    const decoded = format.decode(written);
    expect(
      named(theirs.leaves, (leaf) => valueAt(decoded, leaf)),
      copybook,
    ).toEqual(named(theirs.leaves, given));
    expect(format.encode(theirs.record).toString('latin1'), copybook).toBe(output[2 * index]);

    const [length, ...lines] = output[2 * index + 1].split('\n');
    expect(Number(length), copybook).toBe(encoded.length);
    expect(
      named(ours.leaves, (leaf, n) => comparable(leaf.node, lines[n].trim())),
      copybook,
    ).toEqual(named(ours.leaves, given));
  }
});

test('GnuCOBOL agrees on the usages of compilers off the mainframe', () => {
  const upTo = (most: number) => Array.from({ length: most }, (_, n) => n + 1);
  const digits = (count: number) => '987654321012345678'.slice(0, count);
  const fields = [
    ...upTo(18).flatMap((n) => ['COMP-6', 'COMP-X'].map((usage) => [`PIC 9(${n}) ${usage}`, digits(n)])),
    ...upTo(7).map((n) => [`PIC X(${n}) COMP-X`, digits(2 * n)]),
    ...['CHAR', 'SHORT', 'LONG', 'DOUBLE'].flatMap((kind, n) => [
      [`BINARY-${kind}`, `-${digits(2 ** (n + 1))}`],
      [`BINARY-${kind} UNSIGNED`, digits(2 ** (n + 1))],
    ]),
  ];
  const copybook = ['01 R.', ...fields.map(([clauses], n) => `05 F${n} ${clauses}.`)].join('\n');
  const moves = fields.map(([, value], n) => `MOVE ${value} TO F${n}`).join('\n');
  const program = `IDENTIFICATION DIVISION. PROGRAM-ID. JUDGE. DATA DIVISION. WORKING-STORAGE SECTION.
    ${copybook}\nPROCEDURE DIVISION.\n${moves}\nDISPLAY R NO ADVANCING. STOP RUN.\n`;
  const folder = tempFolder({ 'judge.cbl': program });
  execFileSync('cobc', ['-x', '-free', '-w', 'judge.cbl'], { cwd: folder });
  const written = execFileSync(join(folder, 'judge'));

  const byteOrder = endianness() === 'LE' ? 'little-endian' : 'big-endian';
  const format = recordFormat({ copybook: parseCopybook(copybook), codepage: 'ascii', byteOrder });
  expect(Object.values(format.decode(written)).map(String)).toEqual(fields.map(([, value]) => value));
  expect(format.encode(Object.fromEntries(fields.map(([, value], n) => [`F${n}`, value])))).toEqual(written);
});
