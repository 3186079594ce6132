import { formatAdvice } from '../reasons.js';
import { certainRdw, likelierRdw, startsWithBlocks } from './descriptors.js';
import type { Framing } from './framing.js';

const CARRIAGE_RETURN = 0x0d;
const LINE_FEED = 0x0a;
const EBCDIC_NEWLINES = [0x15, 0x25];
/** Fewer bytes than this can look like anything. */
const ENOUGH_TO_TELL = 16;

/** What to change, if the start of a file shows that it would be misread in this format. */
export function adviceOnFormat(framing: Framing, head: Buffer, isWhole: boolean): string | undefined {
  const { kind, rdw, page } = framing;
  if (kind === 'variable') {
    const likelier = likelierRdw(rdw, head, isWhole);
    return likelier && !startsWithBlocks(rdw, head) ? formatAdvice.rdw(rdw, likelier) : undefined;
  }
  if (framing.assumesPage && page.isEbcdic && isAsciiText(head)) return formatAdvice.ascii(head.includes(LINE_FEED));
  const described = kind === 'fixed' && framing.assumesKind && certainRdw(head, isWhole);
  if (described) return formatAdvice.descriptors(described);
  if (kind === 'fixed') return isLined(framing, head) ? formatAdvice.lines : undefined;
  if (kind !== 'text') return undefined;

  if (/^(fffe|feff)/.test(head.toString('hex', 0, 2))) return formatAdvice.utf16;
  if ((framing.eitherNewline ? EBCDIC_NEWLINES : [page.lineFeed]).some((byte) => head.includes(byte))) return undefined;
  if (head.subarray(0, -2).includes(CARRIAGE_RETURN)) return formatAdvice.carriageReturns;
  return framing.assumesPage && !page.isEbcdic && isEbcdicText(head) ? formatAdvice.ebcdic : undefined;
}

/** ASCII's space and digits are control characters in EBCDIC, whose letters and digits all lie beyond ASCII. */
function isAsciiText(head: Buffer): boolean {
  const text = head.toString('latin1');
  return text.length >= ENOUGH_TO_TELL && /[ \d]/.test(text) && !/[^ -~\t\r\n]/.test(text);
}

function isEbcdicText(head: Buffer): boolean {
  const isText = (byte: number) => byte >= 0x40 || EBCDIC_NEWLINES.includes(byte);
  return head.length >= ENOUGH_TO_TELL && head.every(isText) && head.includes(0x40) && head.some((byte) => byte > 0x80);
}

/** Whether the file is made of lines, whose ends are then not part of any record. */
function isLined({ length, page, assumesKind }: Framing, head: Buffer): boolean {
  const step = length + (head[length] === CARRIAGE_RETURN ? 2 : 1);
  const ends = Array.from({ length: Math.floor(head.length / step) }, (_, line) => head[(line + 1) * step - 1] ?? 0);
  // EBCDIC's newlines are also packed digits, so it takes more of them to tell.
  if (page.isEbcdic) return ends.length >= 3 && EBCDIC_NEWLINES.some((byte) => ends.every((end) => end === byte));
  if (head.length > step && ends.slice(0, 3).every((end) => end === LINE_FEED)) return true;
  // Lines that have lost their trailing spaces.
  return (
    assumesKind === true && head.subarray(0, Math.min(length, head.length - 1)).includes(LINE_FEED) && isAsciiText(head)
  );
}
