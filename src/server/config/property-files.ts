// The files beside server.xml that set variables: bootstrap.properties, jvm.options and variables/.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Properties } from '../../job/context.js';
import { propertyPairs, textLines } from '../../job/java-properties.js';
import { configMessages } from '../../messages/catalogue/config.js';
import type { Findings } from './findings.js';
import type { ServerFolders } from './server-folders.js';
import { type VariableSources, Variables } from './variables.js';

export function linesOf(file: string, findings: Findings): string[] {
  const bytes = existsSync(file) ? findings.readFile(file) : undefined;
  return bytes ? textLines(bytes) : [];
}

function propertiesIn(file: string, findings: Findings): Properties {
  return Object.fromEntries(propertyPairs(linesOf(file, findings)));
}

/** Each file wins over those that it includes, and an earlier of those over a later. */
function readBootstrap(
  first: string,
  known: Omit<VariableSources, 'systemProperties'>,
  findings: Findings,
): Properties {
  let properties: Properties = {};
  const seen = new Set<string>();
  const read = (file: string) => {
    seen.add(file);
    const { 'bootstrap.include': list = '', ...own } = propertiesIn(file, findings);
    properties = { ...own, ...properties };
    const locations = new Variables({ ...known, systemProperties: properties }, []).fillIfAble(list);
    for (const location of locations.split(',').filter((text) => text.trim() !== '')) {
      const included = resolve(dirname(file), location.trim().replace(/^file:(\/\/)?/, ''));
      if (!existsSync(included)) findings.report(configMessages.bootstrapIncludeMissing(file, included));
      else if (!seen.has(included)) read(included);
    }
  };
  read(first);
  return properties;
}

/** bootstrap.properties, and the -D lines of jvm.options over those. */
export function readSystemProperties(
  { user, config }: ServerFolders,
  known: Omit<VariableSources, 'systemProperties'>,
  findings: Findings,
): Properties {
  const properties = readBootstrap(join(config, 'bootstrap.properties'), known, findings);
  const folders = [
    join(user, 'shared'),
    join(config, 'configDropins/defaults'),
    config,
    join(config, 'configDropins/overrides'),
  ];
  const definitions = folders
    .flatMap((folder) => linesOf(join(folder, 'jvm.options'), findings))
    .flatMap((line) => [...line.trim().matchAll(/^-D([^=]+)=?(.*)$/g)].map(([, name, value]) => [name, value]));
  return { ...properties, ...Object.fromEntries(definitions) };
}

/** A file is one variable, named by its path. A .properties file holds several. */
export function readVariableFiles({ config }: ServerFolders, environment: Properties, findings: Findings): Properties {
  const folders = (environment.VARIABLE_SOURCE_DIRS || 'variables').split(delimiter);
  const entries = folders
    .map((folder) => resolve(config, folder))
    .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .sort()
        .filter((name) => !name.startsWith('.') && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
        .flatMap((name) =>
          name.endsWith('.properties')
            ? Object.entries(propertiesIn(join(folder, name), findings))
            : [[name, linesOf(join(folder, name), findings).join('\n').trimEnd()]],
        ),
    );
  return Object.fromEntries(entries);
}
