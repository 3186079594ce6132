// The certificates in a file that a site trusts: PEM, DER, or a Java trust store in JKS or PKCS#12 form.
import { X509Certificate } from 'node:crypto';

const JKS_MAGIC = 'feedfeed00000002';
const JKS_PRIVATE_KEY = 1;
const CERTIFICATE_BAG = '1.2.840.113549.1.12.10.1.3';
/** A SEQUENCE that begins with the INTEGER 3, where a certificate begins with another SEQUENCE. */
const PKCS12_START = /^30(80|82.{4}|83.{6})020103/;

/** What pkijs leaves untyped. */
interface SafeBag {
  readonly bagId: string;
  readonly bagValue: { readonly certValue: { getValue(): ArrayBuffer } };
}

export interface TrustStore {
  readonly file: string;
  readonly password?: string | undefined;
}

/** The one that Liberty's commands are given. As for Java, the last definition wins. */
export function trustStoreOf(jvmArgs = ''): TrustStore | undefined {
  const words = (jvmArgs.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/(["'])(.*?)\1/g, '$2'));
  const [file, password] = ['trustStore', 'trustStorePassword'].map((name) => {
    const start = `-Djavax.net.ssl.${name}=`;
    return words.findLast((word) => word.startsWith(start))?.slice(start.length);
  });
  return file ? { file, password } : undefined;
}

/** As PEM. Throws if there are none. */
export async function certificatesIn(bytes: Buffer, password = ''): Promise<string> {
  const start = bytes.toString('hex', 0, 8);
  const pem = bytes.toString('latin1').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  const found = start === JKS_MAGIC ? inJks(bytes) : PKCS12_START.test(start) ? await inPkcs12(bytes, password) : pem;
  if (found?.length === 0) throw new Error('The store is empty.');
  return (found ?? [bytes]).map((certificate) => new X509Certificate(certificate).toString()).join('');
}

/** Its certificates are not encrypted. Of a private key's chain, Java trusts only the first. */
function inJks(bytes: Buffer): Buffer[] {
  let offset = JKS_MAGIC.length / 2;
  const take = (length: number) => {
    offset += length;
    return bytes.subarray(offset - length, offset);
  };
  const integer = () => take(4).readUInt32BE();
  const skipText = () => take(take(2).readUInt16BE());
  const certificate = () => {
    skipText();
    return take(integer());
  };

  const found: Buffer[] = [];
  for (let entries = integer(); entries > 0; entries--) {
    const kind = integer();
    // Its alias and date.
    skipText();
    take(8);
    if (kind === JKS_PRIVATE_KEY) take(integer());
    const chain = Array.from({ length: kind === JKS_PRIVATE_KEY ? integer() : 1 }, certificate);
    found.push(...chain.slice(0, 1));
  }
  return found;
}

async function inPkcs12(bytes: Buffer, passwordText: string): Promise<Buffer[]> {
  const { PFX } = await import('pkijs');
  const password = new Uint8Array(Buffer.from(passwordText)).buffer;
  const store = PFX.fromBER(new Uint8Array(bytes));
  await store.parseInternalValues({ password, checkIntegrity: false });
  const safe = store.parsedValue?.authenticatedSafe;
  await safe?.parseInternalValues({ safeContents: safe.safeContents.map(() => ({ password })) });
  const contents: { value: { safeBags: SafeBag[] } }[] = safe?.parsedValue.safeContents;
  return contents
    .flatMap(({ value }) => value.safeBags)
    .filter(({ bagId }) => bagId === CERTIFICATE_BAG)
    .map(({ bagValue }) => Buffer.from(bagValue.certValue.getValue()));
}
