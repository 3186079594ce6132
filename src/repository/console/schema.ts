export interface ConsoleSchema {
  /** Nothing in a row lets its reader act as the user. */
  CONSOLESESSION: { SESSIONKEY: string; USERNAME: string; SEAL: string; EXPIRES: number };
}
