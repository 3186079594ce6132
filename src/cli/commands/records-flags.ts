import { Settings } from '../../job/settings.js';
import { recordCommandMessages } from '../../messages/catalogue/records.js';
import { InvalidInputError } from '../../messages/errors.js';
import { type RecordOptions, recordOptionsFrom } from '../../records/options.js';

export type Flags = Readonly<Record<string, string | boolean | undefined>>;

export function optionsFrom(command: string, flags: Flags): RecordOptions & { readonly copybook: string } {
  if (!flags.copybook) throw new InvalidInputError(recordCommandMessages.noCopybook(command));
  const values = Object.fromEntries(Object.entries(flags).map(([name, value]) => [name, value?.toString()]));
  return { ...recordOptionsFrom(new Settings(`zbatch records ${command}`, values)), copybook: `${flags.copybook}` };
}
