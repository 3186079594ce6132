import busboy from 'busboy';
import type { Context } from 'koa';
import rawBody from 'raw-body';
import { decodeXml } from '../../job/xml/decode-xml.js';
import { XmlFault } from '../../job/xml/xml-fault.js';
import { restMessages } from '../../messages/catalogue/rest.js';
import { MAX_BODY_BYTES } from './limits.js';
import { Refusal } from './refusal.js';

const MAX_FORM_PARTS = 16;

/** Windows PowerShell saves files as UTF-16, with one of these marks. */
const CHARSET_BY_MARK: Readonly<Record<string, string>> = { fffe: 'UTF-16LE', feff: 'UTF-16BE' };

const unreadable = (cause: string) => new Refusal(400, restMessages.unreadableBody(cause));

export interface BodyRules {
  readonly needsJsonType: boolean;
  readonly takesForm?: boolean;
}

/** The body as JSON, not yet checked. An empty one is `{}`. */
export async function readBody(ctx: Context, { needsJsonType, takesForm }: BodyRules): Promise<unknown> {
  const bytes = await readBytes(ctx);
  if (bytes.length === 0) return {};
  if (takesForm && ctx.is('multipart')) return readForm(ctx, bytes);
  if (needsJsonType && !ctx.is('json', '+json')) {
    throw new Refusal(415, restMessages.unsupportedBody('Content-Type', ctx.request.type, 'Send application/json.'));
  }
  return parseJson(decode(bytes, ctx.request.charset));
}

async function readBytes(ctx: Context): Promise<Buffer> {
  const encoding = ctx.get('Content-Encoding');
  if (encoding !== '' && encoding !== 'identity') {
    throw new Refusal(415, restMessages.unsupportedBody('Content-Encoding', encoding, 'Send it uncompressed.'));
  }
  try {
    return await rawBody(ctx.req, { limit: MAX_BODY_BYTES, length: ctx.get('Content-Length') || null });
  } catch (error) {
    // A client that is still sending would see a closed connection instead of the answer.
    ctx.req.resume();
    const { type, message } = error as rawBody.RawBodyError;
    throw type === 'entity.too.large'
      ? new Refusal(413, restMessages.bodyTooLarge(MAX_BODY_BYTES))
      : unreadable(message);
  }
}

function decode(bytes: Buffer, declared = ''): string {
  const charset = CHARSET_BY_MARK[bytes.toString('hex', 0, 2)] ?? (declared || 'UTF-8');
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch (error) {
    throw error instanceof RangeError
      ? new Refusal(415, restMessages.unsupportedBody('the character set', charset, 'Send UTF-8.'))
      : new Refusal(400, restMessages.undecodableBody("The request's body", charset));
  }
}

function parseJson(text: string): unknown {
  try {
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold secrets.
    const position = / at position (\d+)(?: \(line[^)]*\))?$/.exec((error as Error).message)?.[1];
    throw new Refusal(400, restMessages.malformedJson(position ? ` at character ${Number(position) + 1}` : ''));
  }
}

/** Liberty's form: the JSON in the part `jobdata`, and job XML in the part `jsl`. */
async function readForm(ctx: Context, bytes: Buffer): Promise<unknown> {
  const parts = await formParts(ctx, bytes).catch((error: Error) => {
    throw unreadable(error.message);
  });
  const textOf = (name: string, decodeFile: (file: Buffer) => string) => {
    const part = parts.get(name) ?? '';
    if (typeof part !== 'string') return decodeFile(part);
    if (part.includes('\uFFFD')) throw new Refusal(400, restMessages.undecodableBody(`The part "${name}"`, 'UTF-8'));
    return part.replace(/^\uFEFF/, '');
  };
  const data = parseJson(textOf('jobdata', decode));
  const jobXML = textOf('jsl', decodeJobXml);
  return jobXML !== '' && data instanceof Object ? { ...data, jobXML } : data;
}

function decodeJobXml(file: Buffer): string {
  try {
    const { text, doubt } = decodeXml(file, 'jsl');
    if (doubt) throw new Refusal(400, doubt);
    return text;
  } catch (error) {
    throw error instanceof XmlFault ? new Refusal(400, error.diagnostic.message) : error;
  }
}

/** A part that has a file name comes as bytes. */
function formParts(ctx: Context, bytes: Buffer): Promise<Map<string, string | Buffer>> {
  return new Promise((resolve, reject) => {
    const parts = new Map<string, string | Buffer>();
    const add = (name: string, part: string | Buffer | undefined) => {
      if (parts.has(name)) reject(new Error(`it has two parts called "${name}"`));
      else if (part === undefined) reject(new Error(`the character set of its part "${name}" is unknown`));
      else parts.set(name, part);
    };
    busboy({ headers: ctx.headers, limits: { fieldSize: MAX_BODY_BYTES, parts: MAX_FORM_PARTS } })
      .on('field', add)
      .on('file', (name, file) => {
        const chunks: Buffer[] = [];
        file
          .on('data', (chunk) => chunks.push(chunk))
          .on('end', () => add(name, Buffer.concat(chunks)))
          .on('error', reject);
      })
      .on('partsLimit', () => reject(new Error(`it has ${MAX_FORM_PARTS} parts or more`)))
      .on('error', reject)
      .on('close', () => resolve(parts))
      .end(bytes);
  });
}
