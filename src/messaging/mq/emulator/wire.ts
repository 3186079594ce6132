// What the stand-in library and the queue manager say to each other: a request, then its reply. A frame is its
// length and then fields, each a NUL-terminated name, a length and the value. Numbers are 32-bit big-endian.
import type { Socket } from 'node:net';

const MAX_FRAME = 128 * 1024 * 1024;

export type Fields = Readonly<Record<string, number | string | Buffer>>;

/** A missing field is 0 or empty. */
export class Request {
  readonly #fields = new Map<string, Buffer>();

  constructor(frame: Buffer) {
    for (let at = 0; at < frame.length; ) {
      const nameEnd = frame.indexOf(0, at);
      if (nameEnd < 0) throw new RangeError('A field has no name');
      const end = nameEnd + 5 + frame.readUInt32BE(nameEnd + 1);
      this.#fields.set(frame.toString('latin1', at, nameEnd), frame.subarray(nameEnd + 5, end));
      at = end;
    }
  }

  bytes = (name: string): Buffer => this.#fields.get(name) ?? Buffer.alloc(0);
  text = (name: string): string => this.bytes(name).toString();
  int = (name: string): number => this.#fields.get(name)?.readInt32BE() ?? 0;
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export function frameOf(fields: Fields): Buffer {
  const parts = Object.entries(fields).flatMap(([name, value]) => {
    const bytes = typeof value === 'number' ? word(value) : typeof value === 'string' ? Buffer.from(value) : value;
    return [Buffer.from(`${name}\0`), word(bytes.length), bytes];
  });
  return Buffer.concat([word(parts.reduce((sum, part) => sum + part.length, 0)), ...parts]);
}

/** Keeps reading while a request waits, so that the death of a client is seen at once. */
export function readFrames(socket: Socket, onFrame: (frame: Buffer) => void): void {
  let chunks: Buffer[] = [];
  let length = 0;
  let needed = 4;
  socket.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    length += chunk.length;
    while (length >= needed && !socket.destroyed) {
      const bytes = Buffer.concat(chunks);
      const end = 4 + bytes.readUInt32BE();
      if (end > MAX_FRAME) socket.destroy();
      else if (end > length) [chunks, needed] = [[bytes], end];
      else {
        [chunks, length, needed] = [[bytes.subarray(end)], length - end, 4];
        onFrame(bytes.subarray(4, end));
      }
    }
  });
}
