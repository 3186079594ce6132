import type { Properties } from 'zbatch';

export interface Account {
  number: number;
  balance: number;
  code: string;
}

export function wholeNumber(properties: Properties, name: string): number {
  const text = properties[name] ?? '';
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Error(`The parameter ${name} is "${text}", but must be a whole number of up to nine digits.`);
}
