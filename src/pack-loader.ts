// Runs the scripts in dist/packs from V8's compiled code, which the build and the install leave beside them. With
// none that suits this Node.js and its options, a script is compiled as usual.
import { readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const PACKS = join(import.meta.dirname, 'packs');
const SEAL_BYTES = 4;

// V8 refuses code that was compiled under other flags. The heap has its limit by now, and keeps it.
if (process.execArgv.some((option) => option.startsWith('--max-old-space-size=')))
  process.getBuiltinModule('node:v8').setFlagsFromString('--max-old-space-size=0');

const compiledFileOf = (file: string) => `${file}.${process.version}-${process.arch}.compiled`;

let ofInstall: number | undefined;

/** V8 checks neither its code nor, but for the length, the source. */
function sealOf(source: Buffer, code: Buffer): number {
  // The code keeps the path, for stack traces. It also suits only one build of Node.js, where V8 compares versions.
  ofInstall ??= crc32(`${PACKS} ${process.platform} ${statSync(process.execPath).size}`);
  return crc32(code, crc32(source, ofInstall));
}

function compiledCodeOf(file: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(compiledFileOf(file));
    const code = stored.subarray(SEAL_BYTES);
    return stored.readUInt32BE() === sealOf(source, code) ? code : undefined;
  } catch {
    return undefined;
  }
}

export function runPack(name: string, imports: readonly unknown[]): unknown[] {
  const filename = join(PACKS, name);
  const source = readFileSync(filename);
  return new Script(source.toString(), { filename, cachedData: compiledCodeOf(filename, source) }).runInThisContext()(
    ...imports,
  );
}

export function compilePacks(): void {
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  for (const name of readdirSync(PACKS).filter((file) => file.endsWith('.script.js'))) {
    const filename = join(PACKS, name);
    const source = readFileSync(filename);
    // V8 would compile a function only at its first call. It takes the code only under the flags that it was saved with.
    setFlagsFromString('--no-lazy');
    const script = new Script(source.toString(), { filename });
    setFlagsFromString('--lazy');
    const code = script.createCachedData();
    const seal = Buffer.alloc(SEAL_BYTES);
    seal.writeUInt32BE(sealOf(source, code));
    const [file, draft] = [compiledFileOf(filename), compiledFileOf(`${filename}.${process.pid}`)];
    writeFileSync(draft, Buffer.concat([seal, code]));
    renameSync(draft, file);
  }
}
