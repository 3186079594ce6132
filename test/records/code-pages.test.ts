import { expect, test } from 'vitest';
import { CODE_PAGE_NAMES } from '../../src/records/code-pages.js';
import { codePage } from '../../src/records/index.js';
import { formatOf, hex } from '../support/records.js';

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

test.each(CODE_PAGE_NAMES.filter((name) => name !== 'utf-8'))(
  'all 256 bytes of %s survive, with either newline',
  (name) => {
    for (const newline of ['15', '25'] as const) {
      const page = codePage(name, newline);
      expect(page.encode(page.decode(EVERY_BYTE))).toEqual(EVERY_BYTE);
      const format = formatOf('01 A PIC X(256).', { codepage: name, newline });
      expect(format.decode(EVERY_BYTE).A).toBe(page.decode(EVERY_BYTE));
      expect(format.encode({ A: page.decode(EVERY_BYTE) })).toEqual(EVERY_BYTE);
    }
  },
);

test('either byte can be the line feed', () => {
  expect(codePage('1047').decode(hex('15 25'))).toBe('\n\u0085');
  expect(codePage('1047', '25').decode(hex('15 25'))).toBe('\u0085\n');
  expect(codePage('037').encode('\n')).toEqual(hex('25'));
  expect(codePage('037', '15').encode('\n')).toEqual(hex('15'));
});

test.each([
  ['IBM-037', '[]', 'BA BB'],
  ['cp1047', '[]', 'AD BD'],
  [273, 'ÄÖÜß', '4A E0 5A A1'],
  [277, 'ÆØÅ', '7B 7C 5B'],
  [278, 'É\\', 'E0 71'],
  [285, '£$', '5B 4A'],
  [871, 'Þþ', '4A C0'],
  [1140, '€', '9F'],
  [1142, '€', '5A'],
  ['utf-8', 'é€', 'C3A9 E282AC'],
])('%s writes %s', (name, text, bytes) => {
  expect(codePage(name).encode(text)).toEqual(hex(bytes));
  expect(codePage(name).decode(hex(bytes))).toBe(text);
});

test('a character or a page that does not exist is named', () => {
  expect(() => codePage(37).encode('5 €')).toThrow('Code page 037 has no "€"');
  expect(() => codePage(1140).encode('¤')).toThrow('has no "¤"');
  expect(() => codePage('930')).toThrow(/ZBT1201E.*1047/);
});
