export function decodeXml(bytes: Uint8Array, _file: string): string {
  return new TextDecoder().decode(bytes);
}
