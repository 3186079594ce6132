const XOR_MASK = 0x5f;

export interface Decoded {
  /** As it is written, such as `{xor}`. Undefined for a password in the clear. */
  readonly encoding: string | undefined;
  /** Undefined if it cannot be decoded. */
  readonly password: string | undefined;
}

/** Of WebSphere's encodings, only `{xor}` needs no key. */
export function decodePassword(text: string): Decoded {
  const [, encoding, encoded = ''] = /^\s*(\{(?:xor|aes|hash|custom[^}]*)\})(.*)$/is.exec(text) ?? [];
  if (encoding === undefined) return { encoding, password: text };
  if (encoding.toLowerCase() !== '{xor}' || !/^[A-Za-z0-9+/]*={0,2}$/.test(encoded.trim()))
    return { encoding, password: undefined };
  return { encoding, password: Buffer.from(Buffer.from(encoded, 'base64').map((byte) => byte ^ XOR_MASK)).toString() };
}
