import { xjclMessages } from '../../messages/catalogue/xjcl.js';
import { CLASS_PROPERTIES } from '../grid/class-names.js';
import type { Props, Value, Values } from './values.js';

/** What IBM's classes read, and would otherwise take a default for or miss. */
const KNOWN = [
  ...CLASS_PROPERTIES,
  ...['recordcount', 'interval', 'TransactionTimeOut'],
  ...['FILENAME', 'append', 'AppendJobIdToFileName', 'file.encoding', 'PROCESS_HEADER'],
  ...['ds_jndi_name', 'jdbc_url', 'batch_interval'],
  ...['error_threshold', 'minimum_threshold_size', 'threshold_percentage', 'minimum_threshold_sample_size'],
];

const lettersOf = (name: string) => name.toLowerCase().replace(/[._-]/g, '');
const BY_LETTERS = new Map(KNOWN.map((name) => [lettersOf(name), name]));

/** Only a warning, since these classes pass all their properties on to the application's. */
export function reportMiscased(className: Value, props: Props, values: Values): void {
  if (!/^com\.ibm\.(websphere\.batch\.devframework|wsspi\.batch\.checkpointalgorithms)\./.test(className.text)) return;
  for (const [name, value] of props) {
    const meant = BY_LETTERS.get(lettersOf(name));
    if (meant && !props.has(meant)) values.report(xjclMessages.miscased(name, meant), value);
  }
}
