/** `ZBT` ids are ours. `CWWKY` ids are Liberty's, kept where scripts read them. */
export type MessageId = `${'ZBT' | 'CWWKY' | 'CWWKE' | 'CWWKF' | 'CWWKT' | 'CWWKZ'}${string}${'I' | 'W' | 'E'}`;

export interface Message {
  readonly id: MessageId;
  readonly text: string;
}

export interface MessageTemplate<Args extends unknown[]> {
  (...args: Args): Message;
  readonly id: MessageId;
}

/** Declares one entry of the catalogue. An error's text names the place, the cause and what to do. */
export function message<Args extends unknown[]>(id: MessageId, text: (...args: Args) => string): MessageTemplate<Args> {
  return Object.assign((...args: Args) => ({ id, text: text(...args) }), { id });
}

export function formatMessage({ id, text }: Message): string {
  return `${id}: ${text}`;
}
