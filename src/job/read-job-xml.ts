import { inDocumentOrder } from './diagnostic.js';
import { type JslResult, jslIn } from './jsl/read-jsl.js';
import { compileXjcl, isXjcl, type XjclDocument, type XjclValues } from './xjcl/read-xjcl.js';
import { readXml } from './xml/read-xml.js';

export interface JobXmlResult extends JslResult {
  /** Set for xJCL. */
  readonly xjcl?: XjclDocument;
}

/** Reads and checks JSL or xJCL, whichever it is. `values` are for xJCL, which is substituted before it runs. */
export function readJobXml(source: Uint8Array | string, file: string, values?: XjclValues): JobXmlResult {
  const document = readXml(source, file);
  const { root, text } = document;
  if (!root || !isXjcl(root)) return jslIn(document);
  const compiled = compileXjcl(root, text, values);
  return { ...compiled, text, diagnostics: inDocumentOrder([...document.diagnostics, ...compiled.diagnostics]) };
}
