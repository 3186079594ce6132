// Job XML for those who may read a job, but not its passwords.
import type { XmlElement } from '../job/xml/parse-xml.js';
import { isSecretName, MASK } from './secrets.js';

export type IsSecret = (name: string) => boolean;

const PASSWORD_NAMES = ['*pswd*', '*passwd*', '*pwd*'];

const ONLY_A_REFERENCE = /^(\$\{[^{}]*\}|#\{\w+\['[^']*'\]\})$/;

export const secretNameTest =
  (patterns: readonly string[]): IsSecret =>
  (name) =>
    isSecretName(name.trim(), [...PASSWORD_NAMES, ...patterns]);

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '"': '&quot;' };

/** An ampersand before a URL's password stays, so that the log's own masking knows the password for one. */
const escaped = (text: string) =>
  text.replace(/&(?!\w+=)|[<"\p{Cc}]/gu, (mark) => ESCAPES[mark] ?? `&#${mark.charCodeAt(0)};`);

/** To the last semicolon, since defaults nest. */
function withoutSecretDefaults(value: string, isSecret: IsSecret): string {
  const found = Array.from(value.matchAll(/#\{\w+\['([^']*)'\]\}\?:/g)).find(([, name = '']) => isSecret(name));
  if (!found) return value;
  const start = found.index + found[0].length;
  return value.slice(0, start) + value.slice(start).replace(/^.*(?=;)|^.*/s, MASK);
}

/** From the tree and without the defaults: a comment, or a default that is not in force, can hold a password too. */
export function elementLines({ name, attributes, text, children }: XmlElement, isSecret: IsSecret): string[] {
  const hidesValue = isSecret(attributes.get('name')?.value ?? '');
  const written = Array.from(attributes, ([key, { value }]) => {
    const isHidden = key === 'value' && hidesValue && !ONLY_A_REFERENCE.test(value);
    return ` ${key}="${isHidden ? MASK : escaped(withoutSecretDefaults(value, isSecret))}"`;
  });
  const start = `<${name}${written.join('')}`;
  const inner = children.flatMap((child) => (child.name === 'substitution-props' ? [] : elementLines(child, isSecret)));
  if (inner.length > 0) return [`${start}>`, ...inner.map((line) => `  ${line}`), `</${name}>`];
  return [text.trim() ? `${start}>${escaped(text.trim())}</${name}>` : `${start}/>`];
}
