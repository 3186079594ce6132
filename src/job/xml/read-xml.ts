import { xmlMessages } from '../../messages/catalogue/job.js';
import { type Diagnostic, diagnostic } from '../diagnostic.js';
import { type DecodedXml, decodeXml } from './decode-xml.js';
import { parseXml, type XmlElement } from './parse-xml.js';
import { XmlFault } from './xml-fault.js';

export const MAX_XML_BYTES = 4 * 2 ** 20;

export interface XmlDocument {
  /** Set when there is no error. */
  readonly root: XmlElement | undefined;
  /** The decoded file. Reading it again gives the same tree. */
  readonly text: string;
  readonly diagnostics: Diagnostic[];
}

/** Bad input gives a diagnostic, never an exception. */
export function readXml(source: Uint8Array | string, file: string): XmlDocument {
  const top = { file, line: 1, column: 1 };
  let text = '';
  try {
    if (source.length > MAX_XML_BYTES) throw new XmlFault(xmlMessages.tooLarge(MAX_XML_BYTES), top);
    const decoded: DecodedXml = typeof source === 'string' ? { text: source } : decodeXml(source, file);
    text = withoutTransferMarks(decoded.text);
    return { root: parseXml(text, file), text, diagnostics: decoded.doubt ? [diagnostic(decoded.doubt, top)] : [] };
  } catch (error) {
    if (error instanceof XmlFault) return { root: undefined, text, diagnostics: [error.diagnostic] };
    throw error;
  }
}

/** Drops byte-order marks and closing Ctrl-Z or NUL padding, and mends line ends left as NEL by a conversion. */
function withoutTransferMarks(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text.charAt(end - 1))) end--;
  const body = text.slice(0, end).replace(/^\ufeff+/, '');
  return body.trimEnd().includes('\n') ? body : body.replaceAll('\u0085', '\n');
}
