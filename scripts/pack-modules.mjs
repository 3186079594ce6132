// Writes dist's JavaScript again, with the modules that a job needs at its start in a few large files. Loading them one
// by one took two thirds of a short job's time. Every module keeps its path, as a file that re-exports from its pack,
// so there is one copy of each class however it is imported.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { build } from 'rolldown';
import { cacheablePacks } from './cacheable-packs.mjs';
import { root, run } from './run.mjs';

const [source, dist] = [join(root, 'src'), join(root, 'dist')];

/** Loaded at a start, and plain JavaScript. Those that read from a socket stay in node_modules, to be updated there. */
const PACKED_LIBRARIES = [
  'commander',
  'croner',
  'fastest-levenshtein',
  'kysely',
  'prom-client',
  'selfsigned',
  'sucrase',
  'zod',
];

const SESSIONS = ['database/postgres/postgres-session', 'database/sqlite/sqlite-session'];
/** What is loaded on the way to the first record. A pack has the modules that the same of these need. */
const STARTS = {
  command: ['cli/run-program', 'cli/run-to-end'],
  controller: ['cli/local-client', 'operator/load-job', ...SESSIONS],
  servant: ['servant/main', 'index', ...SESSIONS],
  server: ['cli/commands/server-run'],
  link: ['messaging/mq/link-process'],
};
const CLIENTS = ['cli/batch-manager/main', 'cli/lrcmd/main', 'cli/wsgrid/main'];
/** These act when they are loaded. */
const PROGRAMS = ['cli/zbatch', 'cli/run-program', 'servant/main', 'messaging/mq/link-process'];
/** These are loaded first in a process or thread, which must not wait for a whole pack. */
const LOADED_ALONE = ['pack-loader', 'servant/strip-types', 'server/fork-servant'];

const fileOf = (name) => join(source, `${name}.ts`);
const nameOf = (file) => relative(source, file).replaceAll(sep, '/').replace(/\.ts$/, '');
const isOurs = (file) => file.startsWith(source + sep);

const modules = readdirSync(source, { recursive: true })
  .filter((file) => /(?<!\.d)\.ts$/.test(file) && !file.startsWith(`web${sep}`))
  .map((file) => nameOf(join(source, file)));

function reachedFrom(roots, graph) {
  const files = new Set(roots);
  for (const file of files) for (const next of graph.getModuleInfo(file)?.importedIds ?? []) files.add(next);
  return files;
}

let reach;

function findReach(graph) {
  const ofStarts = Object.entries(STARTS).map(([start, names]) => [start, reachedFrom(names.map(fileOf), graph)]);
  const later = modules.flatMap((name) => graph.getModuleInfo(fileOf(name)).dynamicallyImportedIds);
  const needsNoServer = (file) => !reachedFrom([file], graph).has(fileOf('server/batch-server'));
  return { ofStarts, ofOthers: reachedFrom([...new Set(later), ...CLIENTS.map(fileOf)].filter(needsNoServer), graph) };
}

function packOf(file, graph) {
  reach ??= findReach(graph);
  const users = reach.ofStarts.flatMap(([start, files]) => (files.has(file) ? start : [])).join('-');
  if (users === '' || [...PROGRAMS, ...LOADED_ALONE].includes(nameOf(file))) return null;
  // A command that needs one of the server's modules must not load them all.
  return users === 'server' && reach.ofOthers.has(file) ? null : users;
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

/** An Apache licence names no holder: a notice beside it does. */
function termsOf(folder) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|(copyright)?notice)/i.test(name));
  if (!files.some((name) => /^licen/i.test(name))) throw new Error(`${folder} has no licence, so it cannot be packed.`);
  const texts = files.map((name) => readFileSync(join(folder, name), 'utf8'));
  return [relative(join(root, 'node_modules'), folder), ...texts].join('\n\n');
}

const licences = {
  name: 'licences',
  generateBundle() {
    const folders = [...this.getModuleIds()].flatMap(
      (id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [],
    );
    const texts = [...new Set(folders)].sort().map(termsOf);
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
  plugins: [keepPlaces, licences, cacheablePacks],
  output: {
    dir: dist,
    chunkFileNames: 'packs/[name].js',
    keepNames: true,
    minifyInternalExports: false,
    comments: false,
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: packOf, debugName: 'packs' }] },
  },
});
run(process.execPath, ['scripts/compile-packs.mjs']);
