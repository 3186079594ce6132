import { xmlMessages } from '../../messages/catalogue/job.js';
import { type Diagnostic, diagnostic } from '../diagnostic.js';
import { decodeXml } from './decode-xml.js';
import { parseXml, type XmlElement } from './parse-xml.js';
import { XmlFault } from './xml-fault.js';

export const MAX_XML_BYTES = 4 * 2 ** 20;

export interface XmlDocument {
  /** Set when there is no diagnostic. */
  readonly root: XmlElement | undefined;
  /** The decoded file. Reading it again gives the same tree. */
  readonly text: string;
  readonly diagnostics: Diagnostic[];
}

/** Bad input gives a diagnostic, never an exception. */
export function readXml(source: Uint8Array | string, file: string): XmlDocument {
  if (source.length > MAX_XML_BYTES) {
    const tooLarge = diagnostic(xmlMessages.tooLarge(MAX_XML_BYTES), { file, line: 1, column: 1 });
    return { root: undefined, text: '', diagnostics: [tooLarge] };
  }
  let text = '';
  try {
    text = withoutMarks(typeof source === 'string' ? source : decodeXml(source, file));
    return { root: parseXml(text, file), text, diagnostics: [] };
  } catch (error) {
    if (error instanceof XmlFault) return { root: undefined, text, diagnostics: [error.diagnostic] };
    throw error;
  }
}

/** Drops byte-order marks, and the Ctrl-Z or NUL padding that file transfers leave at the end. */
function withoutMarks(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end).replace(/^\ufeff+/, '');
}
