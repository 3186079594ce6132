import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Decimal, recordFormat } from '../../src/records/index.js';
import { corpusPath } from '../corpus.js';

/** Decodes a file of the corpus, and checks that its records encode to the same bytes. */
export function decodeCase(folder: string, options = {}, data = 'data.dat', copybook = 'copybook.cpy') {
  const onWarning = (warning) => expect.fail(warning.text);
  const format = recordFormat({ copybook: corpusPath('records', folder, copybook), onWarning, ...options });
  const bytes = readFileSync(corpusPath('records', folder, data));
  const records = format.decodeAll(bytes);
  return { format, bytes, records: records as Record<string, never>[], encoded: format.encodeAll(records) };
}

/** A number as text with no zeros after its last decimal digit, marked so that it equals no string. */
const exact = (value) => `#${`${Decimal.from(value)}`.replace(/(\.\d*?)0+$/, '$1').replace(/\.$/, '')}`;

/** The JSON values in a file, whether on lines or indented, with numbers kept away from doubles. */
export function published(folder: string, name: string) {
  const text = readFileSync(corpusPath('records', folder, name), 'utf8');
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.E+-]*/g, (token) =>
    token[0] === '"' ? token : `"${exact(token)}"`,
  );
  return JSON.parse(`[${quoted.replace(/}\r?\n{/g, '},{')}]`);
}

/** A record as the publishers print it: underscores in names, and no nulls. */
export function restyle(value, restyleText = (text: string) => text) {
  if (typeof value === 'string') return restyleText(value);
  if (typeof value === 'number' || value instanceof Decimal) return exact(value);
  if (Array.isArray(value)) return value.map((entry) => restyle(entry, restyleText));
  const fields = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(fields.map(([name, field]) => [name.replaceAll('-', '_'), restyle(field, restyleText)]));
}

export function without(value, names: string[]) {
  return JSON.parse(JSON.stringify(value), (name, field) => (names.includes(name) ? undefined : field));
}
