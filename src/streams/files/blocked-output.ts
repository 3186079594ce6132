import type { InputFile } from './input-file.js';
import type { Output, OutputPosition } from './output-file.js';

const NOTHING = new Uint8Array(0);

/** For a format whose records share blocks. */
export interface Blocking {
  /** Takes what the format encoded, cut anywhere. `rest` does not fill a block yet. */
  block(bytes: Buffer, isLast: boolean): { readonly blocks: Uint8Array; readonly rest: Uint8Array };
  /** A finished file, as the format encoded it. */
  unblock(input: InputFile): Iterable<Uint8Array>;
}

/** The block that is still open is kept in the checkpoint, so that the file is the same wherever the commits fall. */
export class BlockedOutput implements Output {
  readonly #output: Output;
  readonly #blocking: Blocking;
  #openBlock: Uint8Array;

  constructor(output: Output, blocking: Blocking, openBlock: Uint8Array = NOTHING) {
    this.#output = output;
    this.#blocking = blocking;
    this.#openBlock = openBlock;
  }

  get length(): number {
    return this.#output.length + this.#openBlock.length;
  }

  write(bytes: Uint8Array, isLast = false): void {
    const { blocks, rest } = this.#blocking.block(Buffer.concat([this.#openBlock, bytes]), isLast);
    this.#output.write(blocks);
    this.#openBlock = rest;
  }

  sync(): OutputPosition {
    return { ...this.#output.sync(), openBlock: this.#openBlock };
  }

  finish(): void {
    this.write(NOTHING, true);
    this.#output.finish();
  }

  cutBack(): void {
    this.#output.cutBack();
  }

  close(): void {
    this.#output.close();
  }
}
