import { readFileSync, statSync } from 'node:fs';
import { type Diagnostic, diagnostic } from '../../job/diagnostic.js';
import type { SourceLocation } from '../../job/model.js';
import { MAX_XML_BYTES } from '../../job/xml/read-xml.js';
import { configMessages } from '../../messages/catalogue/config.js';
import { xmlMessages } from '../../messages/catalogue/job.js';
import type { Message } from '../../messages/message.js';

/** Collects what is wrong with a configuration, so that one reading reports all of it. */
export class Findings {
  readonly unsupported: Diagnostic[] = [];
  readonly #found = new Map<string, Diagnostic>();

  get diagnostics(): Diagnostic[] {
    return [...this.#found.values()];
  }

  add(found: Diagnostic): void {
    const { location, message } = found;
    // Two checks can find the same fault in an attribute.
    this.#found.set(
      location ? `${location.file}:${location.line}:${location.column} ${message.id}` : message.text,
      found,
    );
  }

  report(message: Message, location?: SourceLocation): undefined {
    this.add(diagnostic(message, location));
  }

  refuseStart(what: string, remedy: string, location: SourceLocation): void {
    const found = diagnostic(configMessages.unsupported(what, remedy), location);
    this.unsupported.push(found);
    this.add(found);
  }

  readFile(file: string): Buffer | undefined {
    try {
      if (statSync(file).size <= MAX_XML_BYTES) return readFileSync(file);
      return this.report(xmlMessages.tooLarge(MAX_XML_BYTES), { file, line: 1, column: 1 });
    } catch (error) {
      return this.report(xmlMessages.unreadable(file, error as NodeJS.ErrnoException));
    }
  }
}
