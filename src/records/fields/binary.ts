import type { BinaryType } from '../copybook/model.js';
import type { Platform, Storage } from './field-codec.js';

export const isLittleEndian = (type: BinaryType, platform: Platform): boolean =>
  type.native && !type.bigEndian && platform.littleEndian;

export function binaryStorage(signed: boolean, size: number, littleEndian: boolean): Storage {
  const places = Array.from({ length: size }, (_, n) => (littleEndian ? size - 1 - n : n));
  const lowFirst = places.toReversed();
  return {
    read(bytes, at) {
      let units = 0n;
      for (const place of places) units = (units << 8n) | BigInt(bytes[at + place] as number);
      return signed ? BigInt.asIntN(size * 8, units) : units;
    },
    write(bytes, at, units) {
      if (size <= 4 && typeof units === 'number') {
        for (let n = 0; n < size; n++) bytes[at + (littleEndian ? n : size - 1 - n)] = units >> (8 * n);
        return;
      }
      let rest = units;
      for (const place of lowFirst) {
        bytes[at + place] = typeof rest === 'number' ? rest & 0xff : Number(rest & 0xffn);
        rest = typeof rest === 'number' ? Math.floor(rest / 256) : rest >> 8n;
      }
    },
  };
}
