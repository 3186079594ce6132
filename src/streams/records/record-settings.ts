import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { type Copybook, loadCopybook } from '../../records/copybook/copybook.js';
import { descendants, findItems, lineage } from '../../records/copybook/model.js';
import { RECORD_SETTING_NAMES, type RecordOptions, recordOptionsFrom } from '../../records/options.js';

const CONTROL_PROPERTIES = ['header', 'trailer'].flatMap((kind) => [
  `${kind}Record`,
  `${kind}Copybook`,
  `${kind}Layout`,
]);

export interface LoadedOptions extends RecordOptions {
  readonly copybook: Copybook;
}

export function recordSettings(owner: string, context: ArtifactContext, own: readonly string[] = []) {
  const settings = new Settings(owner, context.properties);
  settings.allowOnly(['path', ...own, ...RECORD_SETTING_NAMES, ...CONTROL_PROPERTIES]);
  const path = context.dataPath(settings.required('path'));
  return { settings, path, options: loadedOptions(settings, context) };
}

export function loadedOptions(settings: Settings, context: ArtifactContext): LoadedOptions {
  const declared = recordOptionsFrom(settings);
  const copyPath = declared.copyPath?.map((folder) => context.resourcePath(folder));
  const copybook = loadCopybook(context.resourcePath(settings.required('copybook')), { ...declared, copyPath });
  return { ...declared, copyPath, copybook };
}

/** The keys that lead to a field in a decoded record. A name that is not unique is qualified: `GROUP.FIELD`. */
export function keysOf({ copybook, record }: LoadedOptions, name: string): string[] {
  const root = copybook.layout(record);
  const [item, another] = findItems(root, name.split('.').reverse()).filter(({ type }) => type);
  if (!item) {
    const names = descendants(root).flatMap((each) => each.name ?? []);
    throw new InvalidInputError(fileMessages.noSuchField(copybook.file, name, didYouMean(name, names)));
  }
  if (another || lineage(item).some(({ occurs }) => occurs)) {
    throw new InvalidInputError(fileMessages.fieldRepeats(copybook.file, name));
  }
  return lineage(item).flatMap(({ key }) => key ?? []);
}

/** Undefined where the record is of a kind that lacks the field. */
export function valueAt(record: unknown, keys: readonly string[] = []): unknown {
  return keys.reduce((group, key) => (group as Record<string, unknown> | null | undefined)?.[key], record);
}
