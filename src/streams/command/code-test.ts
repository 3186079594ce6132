import type { Settings } from '../../job/settings.js';

/** Whether a return code is in the list that the setting `name` gives, such as `0-4, 8`. */
export function codeTest(settings: Settings, name: string, ...otherwise: string[]): (code: number) => boolean {
  const ranges = (settings.list(name) ?? otherwise).map((entry) => {
    const [, low, high = low] = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(entry) ?? [];
    if (!(Number(low) <= Number(high))) throw settings.invalid(name, 'a list of codes and ranges, such as 0-4, 8');
    return [Number(low), Number(high)] as const;
  });
  return (code) => ranges.some(([low, high]) => code >= low && code <= high);
}
