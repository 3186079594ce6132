import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal } from '../../../src/records/decimal.js';
import { builtIns } from '../../../src/streams/built-ins.js';
import { tempFolder } from '../../support/folders.js';
import { describeReader, describeWriter } from '../../support/stream-conformance.js';

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

function reads(ref: string, what: string, content, items, properties = {}) {
  describeReader(`${ref} on ${what}`, builtIns[ref], () => ({
    properties: { path: join(tempFolder({ input: content }), 'input'), ...properties },
    items,
  }));
}

function writes(ref: string, what: string, items, badItem, expected, properties = {}) {
  describeWriter(`${ref} for ${what}`, builtIns[ref], () => {
    const path = join(tempFolder(), 'new/folder/output');
    const output = () => readFileSync(path);
    return { properties: { path, ...properties }, items, badItem, output, expected: Buffer.from(expected) };
  });
}

const lines = ['plain', 'Zoë', '日本語 😀', 'last'];
const text = `${lines.join('\n')}\n`;
reads('textReader', 'UTF-8', text, lines);
reads('textReader', 'UTF-16 with CRLF and no last line end', utf16(lines.join('\r\n')), lines);
reads('textReader', 'big-endian UTF-16 with CR', utf16(`${lines.join('\r')}\r`).swap16(), lines);
reads('textReader', 'Windows-1252', Buffer.from('a\nb\n\x80 5\nZo\xeb\n', 'latin1'), ['a', 'b', '€ 5', 'Zoë']);
reads('textReader', 'EBCDIC with both newlines', Buffer.from('c115c225ad0d25', 'hex'), ['A', 'B', '['], {
  encoding: 'IBM-1047',
});
writes('textWriter', 'EBCDIC', ['A', '€', 'C'], '日', Buffer.from('c1159f15c315', 'hex'), {
  encoding: '1140',
  newline: '15',
});
writes('textWriter', 'UTF-8', lines, '\ud800', text);
writes('textWriter', 'UTF-16', lines, '\ud800', utf16(text), { encoding: 'utf-16' });
writes('textWriter', 'a double-byte encoding', ['日本', 'a', '語'], '😀', Buffer.from('93fa967b0a610a8cea0a', 'hex'), {
  encoding: 'shift_jis',
});

const payments = [
  { name: 'Zoë', amount: Decimal.from('1.50') },
  { name: 'two\nlines, "quoted"', amount: Decimal.from('-0.25') },
  { name: '日本', amount: Decimal.from('10.00') },
];
const badPayment = { name: Number.NaN, amount: Decimal.from(1) };
const csv = 'name,amount\nZoë,1.50\n"two\nlines, ""quoted""",-0.25\n日本,10.00\n';
const controls = { headerRecord: 'HDR', trailerRecord: 'TRL,{count},{sum(amount)}' };
const types = 'amount:decimal';
reads('csvReader', 'quoted line breaks', csv, payments, { types });
reads('csvReader', 'control records', `HDR\n${csv}TRL,3,11.25\n`, payments, { types, ...controls });
writes('csvWriter', 'quoted line breaks', payments, badPayment, csv);
writes('csvWriter', 'an atomic file with control records', payments, badPayment, `HDR\n${csv}TRL,3,11.25\n`, {
  atomic: 'true',
  ...controls,
});

const json = payments.map((payment) => `${JSON.stringify(payment)}\n`).join('');
const jsonTrailer = { trailerRecord: '{"count":{count},"total":"{sum(amount)}"}' };
reads('jsonLinesReader', 'typed fields', json, payments, { types });
reads('jsonLinesReader', 'a trailer', `${json}{"count":3,"total":"11.25"}`, payments, { types, ...jsonTrailer });
writes('jsonLinesWriter', 'a trailer', payments, badPayment, `${json}{"count":3,"total":"11.25"}\n`, jsonTrailer);
