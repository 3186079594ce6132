import { matchesExitStatus as matchesPattern } from '../engine/exit-pattern.js';
import type { Redact } from '../engine/failure.js';
import type { Properties } from '../job/context.js';

export const MASK = '********';

/** Parameters with these names are secret without being marked. */
const ALWAYS_SECRET = ['*password*', '*passphrase*', '*secret*'];

/** To mask the 0 of passwordRetries=0 in all text would ruin ids, counts and return codes, and give the 0 away. */
const SHORTEST_MASKED = 3;

/** Patterns take `*`, in any letter case. */
export const isSecretName = (name: string, patterns: readonly string[]): boolean =>
  [...ALWAYS_SECRET, ...patterns].some((pattern) => matchesPattern(pattern.toLowerCase(), name.toLowerCase()));

/** Splits parameters into what may be shown, with masks, and the secrets. */
export function separateSecrets(
  all: Properties,
  patterns: readonly string[],
): { parameters: Properties; secrets: Properties } {
  const secrets = Object.fromEntries(Object.entries(all).filter(([name]) => isSecretName(name, patterns)));
  return { parameters: { ...all, ...Object.fromEntries(Object.keys(secrets).map((name) => [name, MASK])) }, secrets };
}

/** Masks the secrets in any text: as they are, as JSON or a URL would quote them, and line by line. */
export function redactor(secrets: readonly string[]): Redact {
  const forms = secrets.flatMap((secret) => [
    secret,
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(Buffer.from(secret).toString()),
    ...secret.split(/\r?\n/).filter((line) => line.trim().length >= 4),
  ]);
  const longestFirst = [...new Set(forms)]
    .filter((form) => form.length >= SHORTEST_MASKED)
    .sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((masked, form) => masked.replaceAll(form, MASK), text);
}
