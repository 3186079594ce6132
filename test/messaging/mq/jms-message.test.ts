import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeMessage, encodeMessage } from '../../../src/messaging/mq/jms-message.js';
import { endpointOf } from '../../../src/messaging/mq/settings.js';

const encode = (fields = {}, destination = { queue: 'Q' }) =>
  encodeMessage(destination, { body: 'body', properties: {}, ...fields });

test('a message is laid out as a JMS TextMessage', () => {
  const properties = { app: 'a<b', n: 1, id: 2n, wide: 2 ** 31, rate: 0.5, on: true };
  const { data, ...descriptor } = encode({ properties, expiresInMs: 1001 });

  expect(descriptor).toMatchObject({
    format: 'MQHRF2',
    encoding: 273,
    ccsid: 1208,
    persistence: 1,
    priority: 4,
    expiry: 11,
  });
  expect(data.toString('hex', 0, 8)).toBe('5246482000000002');
  expect(data.toString('hex', 12, 40)).toBe('00000111000004b84d5153545220202000000000000004b800000020');
  expect(data.toString('utf8', 40, 72)).toBe('<mcd><Msd>jms_text</Msd></mcd>  ');
  expect(data.toString('utf8', data.readInt32BE(8))).toBe('body');
  expect(data.toString()).toContain(
    '<usr><app>a&lt;b</app><n dt="i4">1</n><id dt="i8">2</id><wide dt="i8">2147483648</wide>' +
      '<rate dt="r8">0.5</rate><on dt="boolean">1</on></usr>',
  );
});

test.each([
  ['AB'.repeat(24), 'ab'.repeat(24)],
  [`ID:${'01'.repeat(24)}`, '01'.repeat(24)],
  ['AB', '4142'.padEnd(48, '0')],
  ['x'.repeat(30), '78'.repeat(24)],
])('the correlation id %s has the bytes %s', (correlationId, bytes) => {
  expect(encode({ correlationId }).correlationId.toString('hex')).toBe(bytes);
});

test('any text survives in a property of any name', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('&#x0;', '</a>', '\0', ' \r\n ', '&amp;'));
  const roundTrip = fc.property(fc.constantFrom('a', 'usr', '$é', 'constructor', '__proto__'), text, (name, value) => {
    expect(Object.entries(decodeMessage(encode({ properties: { [name]: value } })).properties)).toEqual([
      [name, value],
    ]);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});

test("another program's little-endian header is read", () => {
  const folder = Buffer.from("<usr><a dt='i2' >7</a><b xsi:nil='true'></b><c>&#65;&quot;</c></usr>".padEnd(72));
  const ints = (...values: number[]) => values.map((value) => Buffer.from([value, value >> 8, 0, 0]));
  const header = [
    Buffer.from('RFH '),
    ...ints(2, 112, 546, 1208),
    Buffer.from('MQSTR   '),
    ...ints(0, 1208, 72),
    folder,
  ];
  const { body, properties } = decodeMessage({
    ...encode(),
    encoding: 546,
    data: Buffer.concat([...header, Buffer.from('é')]),
  });
  expect([body, properties]).toEqual(['é', { a: 7, c: 'A"' }]);
});

test('plain text is read, with the correlation id of its descriptor', () => {
  const plain = { ...encode(), format: 'MQSTR', data: Buffer.from('a'), correlationId: Buffer.alloc(24, 1) };
  expect(decodeMessage(plain)).toMatchObject({ body: 'a', correlationId: '01'.repeat(24) });
  expect(() => decodeMessage({ ...plain, ccsid: 37 })).toThrow('CCSID 37');
});

test('a header that is cut anywhere is refused', () => {
  const whole = encode({ body: '' });
  for (let length = 0; length < whole.data.length; length++) {
    expect(() => decodeMessage({ ...whole, data: whole.data.subarray(0, length) })).toThrow('ZBT9019E');
  }
});

test.each([
  [{ priority: 1.5 }, 'Q', 'the priority 1.5'],
  [{ properties: { 'a b': 1 } }, 'Q', 'the property "a b"'],
  [{ properties: { a: 2n ** 63n } }, 'Q', '64 bits'],
  [{}, 'jms/a queue', 'the queue "jms/a queue"'],
])('what MQ cannot carry is refused (%#)', (fields, queue, cause) => {
  expect(() => encode(fields, { queue })).toThrow(cause);
});

test.each([
  ['TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384', 'ECDHE_RSA_AES_256_GCM_SHA384'],
  ['SSL_RSA_WITH_AES_128_CBC_SHA256', 'TLS_RSA_WITH_AES_128_CBC_SHA256'],
  ['*TLS12ORHIGHER', 'ANY_TLS12_OR_HIGHER'],
  ['TLS_AES_256_GCM_SHA384', 'TLS_AES_256_GCM_SHA384'],
])('the cipher suite %s is the cipher spec %s', (sslCipherSuite, cipherSpec) => {
  expect(endpointOf({ sslCipherSuite }).cipherSpec).toBe(cipherSpec);
});

test.each([
  [{ transportType: 'HTTP' }, 'transportType must be CLIENT or BINDINGS'],
  [{ port: 0 }, 'port must be'],
  [{ channel: 'C'.repeat(21) }, 'channel must have at most 20'],
  [{ sslPeerName: 'CN=A' }, 'sslPeerName has no effect without sslCipherSuite'],
  [{ password: 'p' }, 'password has no effect without user'],
  [{ backoutThreshold: 0 }, 'backoutThreshold must be'],
])('the settings %o are refused', (settings, cause) => {
  expect(() => endpointOf(settings)).toThrow(cause);
});
