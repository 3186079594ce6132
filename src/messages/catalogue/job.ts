import { message } from '../message.js';

const tags = (names: readonly string[]) => names.map((name) => `<${name}>`).join(', ');

/** Any XML file. */
export const xmlMessages = {
  tooLarge: message(
    'ZBT2001E',
    (limit: number) => `The file is larger than the limit of ${limit / 2 ** 20} MiB. Is it the right file?`,
  ),
  unknownEncoding: message(
    'ZBT2002E',
    (name: string) => `The file declares the encoding "${name}", which zbatch cannot read. Save it as UTF-8.`,
  ),
  badBytes: message(
    'ZBT2003E',
    (encoding: string) =>
      `The bytes here are not valid ${encoding}. Save the file as UTF-8, or name its encoding in the first line, ` +
      'as in <?xml version="1.0" encoding="ISO-8859-1"?>.',
  ),
  malformed: message('ZBT2004E', (cause: string) => `The file is not well-formed XML. ${cause}`),
  empty: message('ZBT2005E', () => 'The file holds no XML element.'),
  cutShort: message(
    'ZBT2006E',
    (name: string) => `The file ends before <${name}> is closed. Add </${name}>, or check that the file is complete.`,
  ),
  entityDeclared: message(
    'ZBT2007E',
    () => 'A DOCTYPE may not declare entities or anything else. Remove it, and use properties for shared values.',
  ),
  badReference: message(
    'ZBT2008E',
    (text: string) => `"${text}" is not allowed here. In XML, write & as &amp; and < as &lt;.`,
  ),
  tooDeep: message('ZBT2009E', (limit: number) => `Elements are nested deeper than the limit of ${limit}.`),
  unboundPrefix: message(
    'ZBT2010E',
    (prefix: string) => `The prefix "${prefix}" has no namespace. Declare it with xmlns:${prefix}="…".`,
  ),
  unknownElement: message(
    'ZBT2011E',
    (name: string, parent: string, suggestion: string, allowed: readonly string[]) =>
      `<${name}> is not allowed in <${parent}>.${suggestion} It takes ${tags(allowed) || 'no elements'}.`,
  ),
  unknownAttribute: message(
    'ZBT2012E',
    (name: string, element: string, suggestion: string, allowed: readonly string[]) =>
      `<${element}> has no attribute "${name}".${suggestion} It takes ${allowed.join(', ') || 'none'}.`,
  ),
  missingAttribute: message(
    'ZBT2013E',
    (name: string, element: string) => `<${element}> needs the attribute "${name}".`,
  ),
  missingElement: message(
    'ZBT2014E',
    (names: readonly string[], parent: string) => `<${parent}> needs a ${tags(names)}.`,
  ),
  repeatedElement: message(
    'ZBT2015E',
    (names: readonly string[], parent: string) =>
      `<${parent}> takes only one ${names.length > 1 ? 'of ' : ''}${tags(names)}. Remove or merge the others.`,
  ),
  outOfOrder: message(
    'ZBT2016E',
    (name: string, later: string) => `<${name}> must come before <${later}>. Move it up.`,
  ),
  strayText: message(
    'ZBT2017E',
    (element: string, text: string) =>
      `<${element}> takes no text, but holds "${text}". Remove it or make it a comment.`,
  ),
  foreignElement: message(
    'ZBT2018E',
    (name: string, namespace: string, expected: string) =>
      `<${name}> is in the namespace "${namespace}", but its parent is in "${expected}". Give both the same prefix.`,
  ),
  looksLikeUtf8: message(
    'ZBT2019W',
    (declared: string) =>
      `The file is read as ${declared}, which it declares, but looks like UTF-8. If so, declare encoding="UTF-8".`,
  ),
  guessedCodePage: message(
    'ZBT2020W',
    (page: string) =>
      `The file is EBCDIC and is read as IBM-${page}, but other code pages give other characters. ` +
      `Name the right one in the first line, as in <?xml version="1.0" encoding="IBM-${page}"?>.`,
  ),
  unreadable: message('ZBT2021E', (file: string, { code, message: cause }: NodeJS.ErrnoException) => {
    if (code === 'EISDIR') return `${file} is a folder. Name the files in it, as in ${file}/*.xml.`;
    return code === 'ENOENT' ? `There is no file ${file}.` : `${file} cannot be read: ${cause}.`;
  }),
};

/** Job XML as a document. */
export const jslMessages = {
  notAJob: message('ZBT2101E', (name: string) => `The root element is <${name}>, but that of a job file is <job>.`),
  wrongNamespace: message(
    'ZBT2102E',
    (found: string, known: readonly string[]) => `The namespace of a job is ${known.join(' or ')}, not "${found}".`,
  ),
  noNamespace: message(
    'ZBT2103W',
    (namespace: string) =>
      `<job> has no namespace, which other runtimes refuse. Add xmlns="${namespace}" version="2.0".`,
  ),
  wrongVersion: message(
    'ZBT2104W',
    (expected: string) => `This namespace goes with version="${expected}". Other runtimes refuse anything else.`,
  ),
  unportableId: message(
    'ZBT2105W',
    (id: string) =>
      `Other runtimes refuse the id "${id}". An id starts with a letter or _, holds only letters, digits, _, - and ., ` +
      "and differs from the job's.",
  ),
};

/** The job model, however it was written. */
export const jobMessages = {
  tooManyErrors: message('ZBT2201E', (limit: number) => `Checking stopped after ${limit} errors. Fix those first.`),
  emptyValue: message('ZBT2202E', (name: string, owner: string) => `"${name}" of ${owner} is empty. Give it a value.`),
  duplicateId: message(
    'ZBT2203E',
    (id: string, line: number | undefined) =>
      `The id "${id}" is already used${line ? ` on line ${line}` : ''}. Every id in a job must be different.`,
  ),
  expressionInId: message('ZBT2204E', (id: string) => `The id "${id}" holds an expression. An id must be plain text.`),
  nothingToRun: message('ZBT2205E', (owner: string) => `There is nothing to run in ${owner}. Add a step.`),
  decisionFirst: message(
    'ZBT2206E',
    (id: string) => `Decision "${id}" comes first, so it has no result to decide on. Put a step before it.`,
  ),
  noWork: message('ZBT2207E', (id: string) => `Step "${id}" has nothing to do. Give it a batchlet or a chunk.`),
  unknownTarget: message(
    'ZBT2208E',
    (owner: string, target: string, suggestion: string) =>
      `There is no step, flow, split or decision "${target}" for ${owner} to go to.${suggestion}`,
  ),
  targetOutOfScope: message(
    'ZBT2209E',
    (owner: string, target: string, parent: string) =>
      `"${target}" is not directly in ${parent}, so ${owner} cannot go to it. A transition cannot enter or leave a flow.`,
  ),
  badRestartTarget: message(
    'ZBT2210E',
    (target: string, suggestion: string) =>
      `A restart cannot begin at "${target}". Name a step, flow or split that is directly in the job.${suggestion}`,
  ),
  splitFlowGoesOn: message(
    'ZBT2211E',
    (flow: string, split: string) =>
      `Flow "${flow}" is part of split "${split}", so it cannot have a next of its own. Put the next on the split.`,
  ),
  noAlgorithm: message(
    'ZBT2212E',
    (id: string) => `Step "${id}" has the checkpoint policy "custom", so it needs a checkpoint algorithm.`,
  ),
  noSuchPartition: message(
    'ZBT2213W',
    (index: number, count: number) =>
      `The properties of partition ${index} are never used: the plan has ${count}, numbered from 0.`,
  ),
  possibleLoop: message(
    'ZBT2214W',
    (path: readonly string[]) => `The job can loop: ${path.join(' -> ')}. It fails if it reaches "${path[0]}" twice.`,
  ),
  unreachable: message(
    'ZBT2215W',
    (owner: string) => `No transition leads to ${owner}, so it never runs. Name it in a next.`,
  ),
  inUnreachable: message('ZBT2216W', (fault: string) => `${fault} The job can run, since it never gets here.`),
  notAnExpression: message(
    'ZBT2217W',
    (text: string, suggestion: string) =>
      `"${text}" is not an expression and stays as it is.${suggestion} Expressions look like #{jobParameters['name']}.`,
  ),
  misspeltProperty: message(
    'ZBT2218W',
    (name: string, suggestion: string) => `zbatch does not read the step property "${name}".${suggestion}`,
  ),
  unusedAlgorithm: message(
    'ZBT2219W',
    (id: string) =>
      `The checkpoint algorithm of step "${id}" is not used. Set checkpoint-policy="custom" on the chunk.`,
  ),
  planAndMapper: message(
    'ZBT2222E',
    (id: string) => `Step "${id}" has both a partition plan and a mapper. Remove one.`,
  ),
  unknownRef: message(
    'ZBT2220E',
    (ref: string, suggestion: string) =>
      `There is no artifact "${ref}".${suggestion} Use a built-in, or add it to "artifacts" in the application's index.`,
  ),
  unknownErrorClass: message(
    'ZBT2221W',
    (name: string, suggestion: string) =>
      `The application's "errors" has no "${name}", so it matches only errors of that name.${suggestion}`,
  ),
};

/** Jobs in TypeScript. */
export const builderMessages = {
  badName: message(
    'ZBT2301E',
    (name: string) => `The name "${name}" holds ' or ;, which an expression cannot. Rename it.`,
  ),
  semicolonInDefault: message(
    'ZBT2302E',
    (name: string, fallback: string) =>
      `The default of "${name}" is "${fallback}", but a semicolon would end it. ` +
      'Put the text in a property of the job, and give jobProperty(name) as the default.',
  ),
  notAFactory: message(
    'ZBT2303E',
    (place: string, type: string) =>
      `The artifact for ${place} is of type ${type}. Give a ref, or a factory: (context) => artifact.`,
  ),
  notAnErrorClass: message(
    'ZBT2304E',
    () => 'An error to skip or retry must be a class with a name, or the name of an exception class.',
  ),
  errorNameTaken: message(
    'ZBT2305E',
    (name: string) => `Two different error classes in one job are called ${name}. Rename one of them.`,
  ),
  notAnElement: message(
    'ZBT2306E',
    (position: number, owner: string) =>
      `Element ${position} of ${owner} is not a finished step, flow, split or decision. ` +
      'A step needs .batchlet(…), or .read(…) and .write(…).',
  ),
};
