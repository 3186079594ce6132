import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../../../src/job/diagnostic.js';
import { MAX_XML_BYTES, readXml } from '../../../src/job/xml/read-xml.js';
import { codePage } from '../../../src/records/code-pages.js';

const read = (source) => readXml(source, 'f.xml');
const faults = (source) => read(source).diagnostics.map(formatDiagnostic);
const valueIn = (source) => read(source).root?.attributes.get('v')?.value;

describe('a file as people save it reads like the clean one', () => {
  const declaring = (encoding: string) =>
    `<?xml version="1.0" encoding="${encoding}"?>\n<!-- für -->\n<a>\n  <b v="Müller #{jobParameters['x']} ^$@!"/>\n</a>\n`;
  const clean = declaring('UTF-8');

  test.each([
    ['UTF-8', Buffer.from(clean)],
    ['a byte-order mark', Buffer.from(`\ufeff${clean}`)],
    ['a byte-order mark in a string', `\ufeff${clean}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['NEL left by a conversion', Buffer.from(clean.replaceAll('\n', '\u0085'))],
    ['a closing Ctrl-Z', `${clean}\x1a`],
    ['spaces before the declaration', `       ${clean}`],
    ['a DOCTYPE that declares nothing', clean.replace('<!--', '<!DOCTYPE a SYSTEM "a.dtd"><!--')],
    ['a processing instruction', clean.replace('<!--', "<?editor don't fold?><!--")],
    ...['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'].flatMap((encoding) => [
      [`${encoding} with a mark`, iconv.encode(clean, encoding, { addBOM: true })],
      [`${encoding} without one`, iconv.encode(declaring('UTF-16'), encoding)],
    ]),
    ['ISO-8859-1', Buffer.from(declaring('ISO-8859-1'), 'latin1')],
    ['windows-1252', Buffer.from(declaring('windows-1252'), 'latin1')],
    ['UTF-8 that still declares EBCDIC', Buffer.from(declaring('IBM-1047'))],
    ['UTF-8 that still declares UTF-16', Buffer.from(declaring('UTF-16'))],
    ['Latin-1 in a comment only', Buffer.from(clean.replace('Müller', 'M&#252;ller'), 'latin1')],
    ...['037', '1047', '500', '273', '1141'].map((page) => [
      `IBM-${page}`,
      codePage(page).encode(declaring(`IBM-${page}`)),
    ]),
    ...['037', '1047', '500', '273'].map((page) => [
      `IBM-${page} that still declares UTF-8`,
      codePage(page).encode(clean),
    ]),
    ['EBCDIC with the other line end', codePage('037', '15').encode(declaring('IBM037'))],
    ['EBCDIC with no declaration', codePage('1047', '25').encode(clean.replace(/.*/, ''))],
  ])('%s', (_, source) => {
    const { root, text, diagnostics } = read(source);
    expect(diagnostics).toEqual([]);
    expect(root.children[0].attributes.get('v')).toEqual({
      value: "Müller #{jobParameters['x']} ^$@!",
      location: { file: 'f.xml', line: 4, column: 6 },
    });
    expect(read(text).root).toEqual(root);
  });
});

test('an encoding that could be read in two ways gets a warning', () => {
  const ebcdic = codePage('037').encode('<a v="[a-z]"/>');
  expect([valueIn(ebcdic), faults(ebcdic)]).toEqual(['[a-z]', [expect.stringMatching(/ZBT2020W: .* IBM-037/)]]);
  const resaved = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a v="ü"/>');
  expect([valueIn(resaved), faults(resaved)]).toEqual(['Ã¼', [expect.stringMatching(/ZBT2019W: .* looks like UTF-8/)]]);
  expect(faults(codePage('037').encode('<a v="plain"/>'))).toEqual([]);
});

test('values follow the rules of XML, and stay text', () => {
  expect(valueIn('<a v=" 007 "/>')).toBe(' 007 ');
  expect(valueIn(`<a v='"a" > b'/>`)).toBe('"a" > b');
  expect(valueIn('<a v="&lt;&amp;lt;&quot;&apos;&#65;&#x1F600;"/>')).toBe('<&lt;"\'A😀');
  expect(valueIn('<a v="one\r\ntwo\tthree&#10;four&#9;"/>')).toBe('one two three\nfour\t');
  expect(read('<a>1 &lt; <!-- no --><![CDATA[<&amp;>]]><b>no</b></a>').root.text).toBe('1 < <&amp;>');
});

test('prefixes resolve to namespaces, each within its own element', () => {
  const { root } = read('<p:a xmlns:p="urn:p" xmlns="urn:d"><b/><p:c xmlns:p="urn:q"/><p:d/></p:a>');
  const names = [root, ...root.children].map(({ namespace, name }) => `${namespace} ${name}`);
  expect(names).toEqual(['urn:p a', 'urn:d b', 'urn:q c', 'urn:p d']);
  expect(root.attributes.size).toBe(0);
});

test.each([
  ['nothing', '', /^f.xml:1:1: ZBT2005E/],
  ['only a comment', '<!-- <a/> -->', /^f.xml:1:1: ZBT2005E/],
  ['text', 'name,amount', /^f.xml:1:1: ZBT2004E/],
  ['the wrong closing tag', '<a>\n<b>\n  </a>', /^f.xml:3:3: ZBT2004E: .*'b'/],
  ['one open element', '<a>\n<b/>\n', /^f.xml:2:5: ZBT2006E: .*<a>/],
  ['several open elements', '<a>\n<b>\n<c/>', /^f.xml:3:5: ZBT2006E: .*<b>/],
  ['an open comment', '<a/>\n<!-- x', /^f.xml:2:7: ZBT2004E: .*Comment/],
  ['a repeated attribute', '<a\n v="1" v="2"/>', /^f.xml:2:8: ZBT2004E: .*repeated/],
  ['an attribute with no quotes', '<a v=1/>', /^f.xml:1:4: ZBT2004E/],
  ['a stray =', '<a v="1" = w="2"/>', /^f.xml:1:\d+: ZBT2004E/],
  ['two roots', '<a/>\n<b/>', /^f.xml:2:1: ZBT2004E: .*second root/],
  ['a bare ampersand', '<a\n v="x & y"/>', /^f.xml:2:7: ZBT2008E: .*&amp;/],
  ['a bare <', '<a v="x < y"/>', /^f.xml:1:9: ZBT2008E: .*&lt;/],
  ['an unknown entity', '<a v="&nbsp;"/>', /^f.xml:1:7: ZBT2008E: "&nbsp;"/],
  ['a character past Unicode', '<a v="&#x110000;"/>', /^f.xml:1:7: ZBT2008E/],
  ['an undeclared prefix', '<a>\n <p:b/></a>', /^f.xml:2:2: ZBT2010E: .*"p"/],
  ['Latin-1 with no declaration', Buffer.from('<a\n v="ü"/>', 'latin1'), /^f.xml:2:5: ZBT2003E: .*UTF-8/],
  ['an unknown encoding', Buffer.from('<?xml version="1.0" encoding="klingon"?><a v="ü"/>'), /ZBT2002E: .*klingon/],
  ['an unknown EBCDIC page', codePage('037').encode('<?xml version="1.0" encoding="IBM-930"?><a/>'), /ZBT2002E/],
  ['an entity', '<!-- x -->\n<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><a v="&y;"/>', /^f.xml:2:1: ZBT2007E/],
  ['100,000 levels', `${'<a>\n'.repeat(100_000)}${'</a>'.repeat(100_000)}`, /^f.xml:101:1: ZBT2009E/],
  ['a byte too many', Buffer.alloc(MAX_XML_BYTES + 1, ' '), /^f.xml:1:1: ZBT2001E: .*4 MiB/],
])('a file with %s is refused, and the message says where and why', (_, source, expected) => {
  expect(faults(source)).toEqual([expect.stringMatching(expected)]);
  expect(read(source).root).toBeUndefined();
});

test('a file just within the limits is read', () => {
  expect(faults(`${'<a>'.repeat(100)}${'</a>'.repeat(100)}`)).toEqual([]);
  expect(faults('<a/>'.padEnd(MAX_XML_BYTES))).toEqual([]);
});
