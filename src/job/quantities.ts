const MS_IN: Readonly<Record<string, number>> = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

/** Liberty's `1h30m`, in milliseconds. NaN for anything else. */
export function parseDuration(text: string): number {
  if (!/^(\d{1,9} ?(ms|[dhms]) ?)+$/i.test(text)) return Number.NaN;
  const parts = [...text.toLowerCase().matchAll(/(\d+) ?([a-z]+)/g)];
  return parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (MS_IN[unit] ?? 0), 0);
}

/** `512MB` or Java's `2g`, in bytes. NaN for anything else. */
export function parseSize(text: string): number {
  const [, count, unit = ''] = /^(\d{1,9}(?:\.\d+)?) ?([kmg])(?:i?b)?$/.exec(text.toLowerCase()) ?? [];
  return Math.floor(Number(count) * 1024 ** ('kmg'.indexOf(unit) + 1));
}
