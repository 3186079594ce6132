// The data of a command's frame: entries of a tag, a length and that many bytes.
const TAGS = { word: 1, fileName: 2, fileBytes: 3, fileAbsent: 4, fileUnreadable: 5 };
const HEADER_BYTES = 5;
const MAX_ENTRIES = 20_000;

export type SentFile = { readonly bytes: Buffer } | { readonly fault: string; readonly exists: boolean };

export interface SentCommand {
  readonly words: readonly string[];
  readonly files: ReadonlyMap<string, SentFile>;
}

/** Undefined if it is malformed. */
export function readCommand(data: Buffer): SentCommand | undefined {
  const [words, files] = [[] as string[], new Map<string, SentFile>()];
  let fileName: string | undefined;
  for (let at = 0, count = 0; at < data.length; count++) {
    if (at + HEADER_BYTES > data.length || count === MAX_ENTRIES) return undefined;
    const [tag, end] = [data.readUInt8(at), at + HEADER_BYTES + data.readUInt32BE(at + 1)];
    if (end > data.length) return undefined;
    const bytes = data.subarray(at + HEADER_BYTES, end);
    at = end;

    if (fileName !== undefined && tag >= TAGS.fileBytes && tag <= TAGS.fileUnreadable) {
      files.set(
        fileName,
        tag === TAGS.fileBytes ? { bytes } : { fault: bytes.toString(), exists: tag !== TAGS.fileAbsent },
      );
      fileName = undefined;
    } else if (fileName === undefined && tag === TAGS.fileName) fileName = bytes.toString();
    else if (fileName === undefined && tag === TAGS.word) words.push(bytes.toString());
    else return undefined;
  }
  return fileName === undefined ? { words, files } : undefined;
}
