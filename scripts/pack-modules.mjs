// Writes dist's JavaScript again, with the modules that a job needs at its start in a few large files. Loading them one
// by one took two thirds of a short job's time. Every module keeps its path, as a file that re-exports from its pack,
// so there is one copy of each class however it is imported.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { build } from 'rolldown';
import { root } from './run.mjs';

const [source, dist] = [join(root, 'src'), join(root, 'dist')];

/** Libraries that every job loads, and that are plain JavaScript. All others stay in node_modules. */
const PACKED_LIBRARIES = ['fastest-levenshtein', 'kysely', 'sucrase'];

const SESSIONS = ['database/postgres/postgres-session', 'database/sqlite/sqlite-session'];
/** What is loaded on the way to the first record. A pack has the modules that the same of these need. */
const STARTS = {
  command: ['cli/run-program', 'cli/run-to-end'],
  controller: ['cli/local-client', 'operator/load-job', ...SESSIONS],
  servant: ['servant/main', 'index', ...SESSIONS],
};
/** These act when they are loaded. */
const PROGRAMS = ['cli/zbatch', 'cli/run-program', 'servant/main'];
/** These are loaded first in a process or thread, which must not wait for a whole pack. */
const LOADED_ALONE = ['servant/strip-types', 'server/fork-servant'];

const fileOf = (name) => join(source, `${name}.ts`);
const nameOf = (file) => relative(source, file).replaceAll(sep, '/').replace(/\.ts$/, '');
const isOurs = (file) => file.startsWith(source + sep);

const modules = readdirSync(source, { recursive: true })
  .filter((file) => /(?<!\.d)\.ts$/.test(file) && !file.startsWith(`web${sep}`))
  .map((file) => nameOf(join(source, file)));

const reached = new Map();

function reachedFrom(start, graph) {
  if (!reached.has(start)) {
    const files = new Set(STARTS[start].map(fileOf));
    for (const file of files) for (const next of graph.getModuleInfo(file)?.importedIds ?? []) files.add(next);
    reached.set(start, files);
  }
  return reached.get(start);
}

function packOf(file, graph) {
  const users = Object.keys(STARTS).filter((start) => reachedFrom(start, graph).has(file));
  if (users.length === 0 || [...PROGRAMS, ...LOADED_ALONE].includes(nameOf(file))) return null;
  return users.join('-');
}

/** A module finds files from its own place, not from its pack's. */
const keepPlaces = {
  name: 'keep-places',
  transform(code, file) {
    if (!isOurs(file) || !code.includes('import.meta')) return null;
    const name = nameOf(file);
    return code
      .replaceAll('import.meta.url', `new URL('<dist>/${name}.js', import.meta.url).href`)
      .replaceAll(
        'import.meta.dirname',
        `process.getBuiltinModule('path').join(import.meta.dirname, '<dist>/${posix.dirname(name)}')`,
      );
  },
  renderChunk: (code, { fileName }) => code.replaceAll('<dist>', posix.relative(posix.dirname(fileName), '.') || '.'),
};

const licences = {
  name: 'licences',
  generateBundle() {
    const folders = [...this.getModuleIds()].flatMap(
      (id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [],
    );
    const texts = [...new Set(folders)].sort().map(
      (folder) =>
        `${relative(join(root, 'node_modules'), folder)}\n\n${readFileSync(
          join(
            folder,
            readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)),
          ),
          'utf8',
        )}`,
    );
    this.emitFile({ type: 'asset', fileName: 'packs/licences.txt', source: texts.join('\n\n') });
  },
};

rmSync(join(dist, 'packs'), { recursive: true, force: true });
await build({
  input: Object.fromEntries(modules.map((name) => [name, fileOf(name)])),
  platform: 'node',
  tsconfig: join(root, 'tsconfig.build.json'),
  external: (id, importer, isResolved) =>
    !isResolved && Boolean(importer) && isOurs(importer) && !id.startsWith('.') && !PACKED_LIBRARIES.includes(id),
  preserveEntrySignatures: 'allow-extension',
  checks: { ineffectiveDynamicImport: false, pluginTimings: false },
  plugins: [keepPlaces, licences],
  output: {
    dir: dist,
    chunkFileNames: 'packs/[name].js',
    keepNames: true,
    minifyInternalExports: false,
    comments: false,
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: packOf, debugName: 'packs' }] },
  },
});
