// The console's own files. They hold no data, so they need no sign-in.
import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import type { Middleware } from 'koa';
import { jobConsoleMessages } from '../../messages/catalogue/job-console.js';
import { packageFolder } from '../own-package.js';
import { Refusal } from '../rest/refusal.js';

const PAGE_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    ...['script', 'style', 'font', 'connect', 'manifest'].map((kind) => `${kind}-src 'self'`),
    "img-src 'self' data:",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // With no-referrer, a browser may send "Origin: null" even to the page's own server.
  'Referrer-Policy': 'same-origin',
  'X-Frame-Options': 'DENY',
  Vary: 'Accept-Encoding',
};

/** No dot begins a name and nothing is decoded, so no path leaves the folder. */
const ASSET = /^\/assets\/\w[\w.-]{0,200}$/;

/** The best quality would keep the first visitor waiting for a second. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } };

const ENCODINGS = ['br', 'gzip', 'identity'] as const;

type Encoding = (typeof ENCODINGS)[number];

interface Prepared {
  readonly changedAt: number;
  readonly tag: string;
  readonly bodies: Readonly<Record<Encoding, Buffer>>;
}

async function prepare(file: string, changedAt: number): Promise<Prepared> {
  const identity = await readFile(file);
  const [br, zipped] = await Promise.all([promisify(brotliCompress)(identity, BROTLI), promisify(gzip)(identity)]);
  // By content, so that it is the same on every server behind one address.
  const tag = createHash('sha256').update(identity).digest('base64url').slice(0, 22);
  return { changedAt, tag, bodies: { br, gzip: zipped, identity } };
}

export function consolePages(folder = join(packageFolder, 'dist/web')): Middleware {
  const prepared = new Map<string, Prepared>();

  async function find(file: string): Promise<Prepared | undefined> {
    const facts = await stat(file).catch(() => undefined);
    if (!facts?.isFile()) return undefined;
    if (prepared.get(file)?.changedAt !== facts.mtimeMs) prepared.set(file, await prepare(file, facts.mtimeMs));
    return prepared.get(file);
  }

  return async (ctx, next) => {
    const isAsset = ASSET.test(ctx.path);
    if (!['GET', 'HEAD'].includes(ctx.method) || !(isAsset || ctx.path === '/')) return next();
    const file = join(folder, isAsset ? ctx.path : 'index.html');
    const found = await find(file);
    if (!found && isAsset) return next();
    if (!found) throw new Refusal(404, jobConsoleMessages.notBuilt());

    const encoding = ENCODINGS.find((name) => ctx.acceptsEncodings(name)) ?? 'identity';
    // An asset's name has a hash of its content.
    ctx.set({ ...PAGE_HEADERS, 'Cache-Control': isAsset ? 'public, max-age=31536000, immutable' : 'no-cache' });
    if (encoding !== 'identity') ctx.set('Content-Encoding', encoding);
    ctx.etag = `${found.tag}-${encoding}`;
    ctx.type = extname(file);
    ctx.body = found.bodies[encoding];
    if (ctx.fresh) ctx.status = 304;
  };
}
