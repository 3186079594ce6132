import { EventEmitter } from 'node:events';
import type { Connection } from 'pg';
import { expect, test } from 'vitest';
import { RowTap } from '../../src/database/postgres/row-tap.js';

function message(type: string, body: string): string {
  return `${type}\0\0\0${String.fromCharCode(4 + body.length)}${body}`;
}

test('messages keep their order and their bytes, wherever the network cuts them', () => {
  const messages = [message('2', ''), message('D', 'first'), message('N', 'DD'), message('D', 'x'), message('Z', 'I')];
  const bytes = Buffer.from(messages.join(''));
  for (let size = 1; size <= bytes.length; size++) {
    let seen = '';
    const connection = {
      attachListeners: (stream: EventEmitter) => stream.on('data', (passed) => (seen += passed)),
    };
    new RowTap(connection as unknown as Connection).receiver = {
      receiveRow: (row, start, end) => (seen += `<${row.subarray(start, end)}>`),
    };
    const socket = new EventEmitter();
    connection.attachListeners(socket);
    for (let at = 0; at < bytes.length; at += size) socket.emit('data', bytes.subarray(at, at + size));
    expect(seen).toBe(`${messages[0]}<first>${messages[2]}<x>${messages[4]}`);
  }
});
