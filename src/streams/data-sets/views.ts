// What each family of readers and writers makes of a data set.
import type { ArtifactContext, Properties } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { recordFormat } from '../../records/record-format.js';
import type { Shape } from '../../zos/data-sets/addon.js';
import { recordSettings } from '../records/record-settings.js';
import { declaredEncoding } from '../text/encodings.js';
import { type Image, lineImage, plainImage, rdwImage } from './images.js';

export interface View {
  /** For a new data set whose job gives none. */
  defaults(context: ArtifactContext): { readonly recfm: string; readonly longest: number };
  /** `properties` make the file reader or writer take the image. */
  of(context: ArtifactContext, label: string, shape: Shape): { readonly image: Image; readonly properties: Properties };
  /** Whether the first record names the columns, and so must not be appended again. */
  hasColumnNames?(context: ArtifactContext): boolean;
}

const CARDS = { recfm: 'FB', longest: 80 };
/** The C library's own choice. */
const VARIABLE = { recfm: 'VB', longest: 1024 };

export const asLines: View = {
  defaults: () => VARIABLE,
  of(context, label, shape) {
    const properties = { encoding: context.properties.encoding ?? 'IBM-1047', lineEnd: 'lf' };
    const settings = new Settings(label, { ...context.properties, ...properties });
    const encoding = declaredEncoding(settings);
    if (encoding?.unitBytes !== 1) throw settings.invalid('encoding', 'other than UTF-16 for a data set');
    return { image: lineImage(label, shape, encoding), properties };
  },
};

export const asTable: View = {
  ...asLines,
  hasColumnNames: ({ properties }) =>
    new Settings('csvWriter', properties).boolean('header') !== false && !properties.headerRecord,
};

const WITH_RDWS = { recfm: 'V', rdw: 'zos', bdw: 'false' };

export const asLayouts: View = {
  defaults(context) {
    const { options } = recordSettings('recordWriter', context);
    return { recfm: 'FB', longest: recordFormat(options).length };
  },
  of: (_context, label, shape) =>
    shape.format === 'F'
      ? { image: plainImage(label, shape), properties: { recfm: 'F', lrecl: `${shape.longest}` } }
      : { image: rdwImage(label, shape), properties: WITH_RDWS },
};

export const asRecords: View = {
  defaults: () => CARDS,
  of: (_context, label, shape) => ({ image: rdwImage(label, shape), properties: {} }),
};

export const asBytes: View = {
  defaults: () => VARIABLE,
  of: (_context, label, shape) => ({ image: plainImage(label, shape), properties: {} }),
};
