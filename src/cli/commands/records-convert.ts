import { recordCommandMessages } from '../../messages/catalogue/records.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { describePlace, hexOf, type RecordPlace } from '../../records/errors.js';
import { scanStream } from '../../records/framing/scan-stream.js';
import { type RecordFormat, recordFormat } from '../../records/record-format.js';
import { parseExactJson } from '../../streams/json-lines/exact-json.js';
import { type Flags, optionsFrom } from './records-flags.js';
import { inputName, readInput, readLines, writeOutput } from './records-io.js';

/** The key whose value is the code page, a colon, and the record in hexadecimal. */
const BYTES = '$bytes';
const SHOWN_WARNINGS = 100;

/** Faults in the data are invalid input to these commands, where to a job they would be a failure. */
async function convert(output: Flags[string], chunks: AsyncIterable<Buffer | string>): Promise<void> {
  try {
    await writeOutput(output?.toString(), chunks);
  } catch (error) {
    if (!(error instanceof BatchError) || error.id === recordCommandMessages.unwritable.id) throw error;
    console.error(error.message);
    process.exitCode = 2;
  }
}

export async function decode(path: string | undefined, flags: Flags): Promise<void> {
  let warnings = 0;
  const onWarning = (warning: Message) => {
    if (++warnings <= SHOWN_WARNINGS) console.error(formatMessage(warning));
  };
  const format = recordFormat({ ...optionsFrom('decode', flags), onWarning });
  const scanner = format.scanner(inputName(path));

  function currentLine(): string {
    const { bytes, start, length } = scanner;
    const record = format.decode(bytes, start, length, scanner);
    if (flags.keepBytes) record[BYTES] = `${format.codePage.name}:${hexOf(bytes.subarray(start, start + length))}`;
    return `${JSON.stringify(record)}\n`;
  }

  async function* lines() {
    for await (const next of scanStream(scanner, readInput(path))) {
      let text = '';
      try {
        while (next()) text += currentLine();
      } finally {
        // The records before a bad one are printed.
        if (text) yield text;
      }
    }
  }

  await convert(flags.output, lines());
  if (warnings > SHOWN_WARNINGS)
    console.error(formatMessage(recordCommandMessages.moreWarnings(warnings - SHOWN_WARNINGS)));
}

export async function encode(path: string | undefined, flags: Flags): Promise<void> {
  const options = optionsFrom('encode', flags);
  const format = recordFormat(options);
  const isReadable = options.recfm === 'text' && !format.codePage.isEbcdic;
  if (!flags.output && process.stdout.isTTY && !isReadable)
    throw new InvalidInputError(recordCommandMessages.toTerminal());

  async function* records() {
    const framer = format.framer();
    const file = inputName(path);
    let number = 0;
    for await (const lines of readLines(path)) {
      for (const line of lines) {
        const place = { file, number: ++number };
        if (line.trim() !== '') framer.add(format.encode(recordIn(line, format, place), place));
      }
      yield framer.take();
    }
    yield framer.finish();
  }

  await convert(flags.output, records());
}

function recordIn(line: string, format: RecordFormat, place: RecordPlace): object {
  const refuse = (reason: string) => new InvalidInputError(recordCommandMessages.notJson(describePlace(place), reason));
  let record: Record<string, unknown>;
  try {
    record = parseExactJson(line) as Record<string, unknown>;
  } catch (cause) {
    throw refuse((cause as Error).message);
  }
  if (record?.[BYTES] === undefined) return record;
  const [, page, hex = ''] = /^([\w-]+):([\da-f]*)$/i.exec(`${record[BYTES]}`) ?? [];
  if (!page || hex.length % 2 !== 0) throw refuse(`"${BYTES}" is not as decode wrote it`);
  return page === format.codePage.name ? format.withBytes(record, Buffer.from(hex, 'hex')) : record;
}
