// From statements to steps, with procedures, INCLUDE members and symbols filled in.
import { type Condition, readCond, readIf } from './conditions.js';
import { type DataDefinition, readDd, requireKnown } from './dd.js';
import { type Operands, readOperands, splitList, unquoted, withoutParentheses } from './operands.js';
import { JCL_NAME, jclFault, type Statement } from './statements.js';

export interface JclStep {
  /** `STEP`, or `STEP.PROCSTEP`. */
  readonly name: string;
  readonly program: string;
  readonly parm: string;
  /** Each name has its concatenation. */
  readonly dds: Map<string, DataDefinition[]>;
  readonly shouldRun: Condition;
}

export interface JclJob {
  readonly name: string;
  readonly user: string | undefined;
  readonly steps: readonly JclStep[];
}

/** Finds a procedure or an INCLUDE member. */
export type Library = (member: string) => readonly Statement[] | undefined;

const [LONGEST_PARM, DEEPEST_NESTING, MOST_STEPS] = [100, 15, 255];
const EXEC_KEYWORDS = 'PGM PROC PARM PARMDD COND REGION REGIONX TIME MEMLIMIT ACCT DYNAMNBR RD'.split(' ');
const JOB_KEYWORDS =
  'CLASS MSGCLASS MSGLEVEL NOTIFY REGION MEMLIMIT TIME USER GROUP COND LINES BYTES PRTY SCHENV JOBRC SYSAFF'.split(' ');

interface Scope {
  /** A procedure's own, which hide those that SET gave. */
  readonly symbols: Map<string, string>;
  /** The EXEC statement that called the procedure. */
  readonly call?: { readonly name: string; readonly keywords: Operands['keywords'] };
  readonly depth: number;
}

class Converter {
  readonly steps: JclStep[] = [];
  readonly #library: Library;
  readonly #procedures = new Map<string, readonly Statement[]>();
  readonly #exported = new Map<string, string>();
  readonly #branches: { readonly test: Condition; readonly asksAbend: boolean; readonly place: string }[] = [];
  #exports: string[] = [];
  #concatenation: DataDefinition[] | undefined;
  /** Where the steps of the last EXEC statement begin. */
  #firstOfExec = 0;
  jobCondition: Condition = () => true;

  constructor(library: Library) {
    this.#library = library;
  }

  convert(statements: readonly Statement[], scope: Scope): void {
    const [rest, openBranches] = [[...statements], this.#branches.length];
    for (let next = rest.shift(); next; next = rest.shift()) {
      if (next.operation !== 'PROC') this.#take(next, scope);
      else {
        const end = rest.findIndex(({ operation }) => operation === 'PEND');
        if (end === -1) throw jclFault(next.place, 'a PROC inside a job needs a PEND');
        this.#procedures.set(next.name, [next, ...rest.splice(0, end + 1)]);
      }
    }
    const unclosed = this.#branches[openBranches];
    if (unclosed) throw jclFault(unclosed.place, 'IF has no ENDIF');
  }

  #take(statement: Statement, scope: Scope): void {
    const { operation, place } = statement;
    if (['IF', 'ELSE', 'ENDIF'].includes(operation)) {
      this.#branch(statement);
      return;
    }
    const operands = readOperands(statement.operands, scope.symbols, place);
    const { keywords } = operands;
    if (operation === 'JOB') throw jclFault(place, 'a second job begins here. Give each a file of its own');
    if (operation === 'EXEC') this.#exec(statement, operands, scope);
    else if (operation === 'DD') this.#dd(statement, operands);
    else if (operation === 'SET') this.#set(operands, scope, place);
    else if (operation === 'EXPORT')
      this.#exports = splitList(withoutParentheses(keywords.get('SYMLIST') ?? ''), place);
    else if (operation === 'INCLUDE')
      this.convert(this.#member(keywords.get('MEMBER') ?? '', scope, place), { ...scope, depth: scope.depth + 1 });
  }

  #branch({ operation, operands, place }: Statement): void {
    if (operation === 'IF') {
      const test = readIf(operands, place);
      let truth: boolean | undefined;
      // It is decided when the job gets there, whatever the steps inside it then do.
      const decided: Condition = (earlier) => {
        truth ??= test(earlier);
        return truth;
      };
      this.#branches.push({ test: decided, asksAbend: operands.includes('ABEND'), place });
      return;
    }
    const open = this.#branches.pop();
    if (!open) throw jclFault(place, `${operation} has no IF`);
    if (operation === 'ELSE') this.#branches.push({ ...open, test: (earlier) => !open.test(earlier) });
  }

  #set({ keywords }: Operands, { symbols }: Scope, place: string): void {
    for (const [name, value] of keywords) {
      if (!JCL_NAME.test(name)) throw jclFault(place, `the symbol ${name} is not 1 to 8 capitals, digits or @ # $`);
      symbols.set(name, symbolValue(value));
      if (this.#exports.includes('*') || this.#exports.includes(name)) this.#exported.set(name, symbolValue(value));
    }
  }

  #member(name: string, { depth }: Scope, place: string): readonly Statement[] {
    if (depth >= DEEPEST_NESTING)
      throw jclFault(place, `procedures and members nest more than ${DEEPEST_NESTING} deep`);
    const found = this.#procedures.get(name) ?? (JCL_NAME.test(name) ? this.#library(name) : undefined);
    if (!found) throw jclFault(place, `no procedure library has the member ${name}`);
    return found;
  }

  #exec({ name, place }: Statement, { positional, keywords }: Operands, scope: Scope): void {
    const [first, program] = [this.steps.length, keywords.get('PGM')];
    if (program === undefined)
      this.#call(positional[0] ?? keywords.get('PROC') ?? '', { name, keywords }, scope, place);
    else {
      requireKnown(keywords.keys(), EXEC_KEYWORDS, place);
      if (!JCL_NAME.test(program)) throw jclFault(place, `${program} is not the name of a program`);
      if (first === MOST_STEPS) throw jclFault(place, `a job has at most ${MOST_STEPS} steps`);
      const { call } = scope;
      const given = (keyword: string) =>
        call?.keywords.get(`${keyword}.${name}`) ?? call?.keywords.get(keyword) ?? keywords.get(keyword) ?? '';
      const parm = unquoted(withoutParentheses(given('PARM')));
      if (parm.length > LONGEST_PARM)
        throw jclFault(
          place,
          `PARM has ${parm.length} characters once filled in, and holds ${LONGEST_PARM}. Use STDPARM`,
        );
      const mindsAbend = !this.#branches.some(({ asksAbend }) => asksAbend);
      const tests = [
        ...this.#branches.map(({ test }) => test),
        readCond(given('COND'), place, mindsAbend),
        this.jobCondition,
      ];
      const shouldRun: Condition = (earlier) => tests.every((test) => test(earlier));
      this.steps.push({ name: call ? `${call.name}.${name}` : name, program, parm, dds: new Map(), shouldRun });
    }
    [this.#firstOfExec, this.#concatenation] = [first, undefined];
  }

  #call(member: string, call: NonNullable<Scope['call']>, scope: Scope, place: string): void {
    const statements = this.#member(member, scope, place);
    const header = statements[0]?.operation === 'PROC' ? statements[0] : undefined;
    const defaults = header ? readOperands(header.operands, scope.symbols, header.place).keywords : [];
    const given = [...call.keywords].filter(([name]) => !EXEC_KEYWORDS.includes(name.split('.')[0] ?? ''));
    const used = statements.flatMap(({ operands }) =>
      Array.from(operands.matchAll(/&(\w+)/g), ([, name = '']) => name),
    );
    requireKnown(new Map(given).keys(), [...new Map(defaults).keys(), ...used], place);
    const own = [...defaults, ...given].map(([name, value]) => [name, symbolValue(value)] as const);
    const symbols = new Map([...scope.symbols, ...own]);
    this.convert(statements.slice(header ? 1 : 0), { symbols, call, depth: scope.depth + 1 });
  }

  #dd(statement: Statement, operands: Operands): void {
    const { name, place } = statement;
    const dd = readDd(statement, operands, this.#exported);
    if (name === '') {
      if (!this.#concatenation) throw jclFault(place, 'a DD with no name must follow one that has a name');
      this.#concatenation.push(dd);
      return;
    }
    this.#concatenation = [dd];
    const [ddName = '', stepName] = name.split('.').reverse();
    const step = this.steps.slice(this.#firstOfExec).find((each) => !stepName || each.name.endsWith(`.${stepName}`));
    if (!step && name !== 'JOBLIB') throw jclFault(place, `the DD ${name} belongs to no step`);
    step?.dds.set(ddName, this.#concatenation);
  }
}

/** Doubled quotes stay doubled, for the text that the value goes into. */
const symbolValue = (value: string) => /^'(.*)'$/.exec(value)?.[1] ?? value;

export function convertJob(statements: readonly Statement[], library: Library, user: string, source: string): JclJob {
  const [card, ...rest] = statements;
  if (card?.operation !== 'JOB' || !card.name)
    throw jclFault(card?.place ?? source, 'a job begins with a JOB statement that has a name');
  const symbols = new Map([['SYSUID', user]]);
  const { keywords } = readOperands(card.operands, symbols, card.place);
  requireKnown(keywords.keys(), JOB_KEYWORDS, card.place);
  const converter = new Converter(library);
  converter.jobCondition = readCond(keywords.get('COND') ?? '', card.place, false);
  converter.convert(rest, { symbols, depth: 0 });
  if (converter.steps.length === 0) throw jclFault(card.place, 'the job has no step');
  return { name: card.name, user: keywords.get('USER'), steps: converter.steps };
}

/** The job that START makes of a procedure. */
export function convertStart(
  member: string,
  jobName: string,
  operands: string,
  library: Library,
  user: string,
): JclJob {
  const place = `START ${member}`;
  const statements = [
    { place, name: jobName, operation: 'JOB', operands: '' },
    { place, name: jobName, operation: 'EXEC', operands: operands ? `${member},${operands}` : member },
  ];
  return convertJob(statements, library, user, place);
}
