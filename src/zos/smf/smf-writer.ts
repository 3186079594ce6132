import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorOf, isEmulated, systemAddon } from '../system.js';

/** Hands records of one type to SMF. On Linux that is the dump `file`. */
export class SmfWriter {
  readonly #addon = systemAddon();
  readonly #type: number;
  readonly #file: string;

  constructor(type: number, file: string) {
    this.#type = type;
    this.#file = file;
  }

  get destination(): string {
    return `records of type ${this.#type} go to ${isEmulated ? this.#file : 'the system'}`;
  }

  /** False if the site has chosen not to record the subtype. Throws if it could not be written. */
  isRecorded(subtype: number): boolean {
    if (isEmulated) {
      mkdirSync(dirname(this.#file), { recursive: true });
      process.env.ZBATCH_SMF_FILE = this.#file;
    }
    const failure = this.#addon.recordSmf(this.#type, subtype);
    if (failure && failure.code !== 'EMVSERR') throw errorOf(failure, this.#advice(subtype));
    return !failure;
  }

  /** `build` is called only for a subtype that is recorded, which an operator can change at any time. */
  write(subtype: number, build: () => Buffer): void {
    const failure = this.isRecorded(subtype) && this.#addon.recordSmf(this.#type, subtype, build());
    if (failure) throw errorOf(failure, this.#advice(subtype));
  }

  #advice(subtype: number) {
    return {
      EPERM: `Give the server's user READ access to BPX.SMF or BPX.SMF.${this.#type}.${subtype} in the class FACILITY.`,
      EACCES: `Let the server's user write ${this.#file}.`,
    };
  }
}
