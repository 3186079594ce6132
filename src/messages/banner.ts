const RULE = '='.repeat(58);

/** The lines between two rules, as a job log of Liberty sets off a job or a step. */
export const banner = (...lines: string[]): string => ['', RULE, ...lines, RULE, ''].join('\n');
