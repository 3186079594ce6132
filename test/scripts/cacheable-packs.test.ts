import { expect, test } from 'vitest';
import { cacheablePacks } from '../../scripts/cacheable-packs.mjs';

/** Gives the script that is made of a large pack, beside which there is a small one. */
function scriptOf(large: string, small = '') {
  const chunk = (fileName: string, code: string) => ({ type: 'chunk', fileName, code, imports: [] });
  const bundle = {
    'packs/large.js': chunk('packs/large.js', large.padEnd(30_000)),
    'packs/small.js': chunk('packs/small.js', small),
  };
  const emitted = [];
  cacheablePacks.generateBundle.call({ emitFile: (file) => emitted.push(file) }, {}, bundle);
  return emitted[0].source;
}

const COUNTER = 'let count = 0; function add() { count++; }';

test('a pack may keep a variable to itself', () => {
  expect(scriptOf(`${COUNTER} export { add };`)).toContain('return [add]');
  expect(scriptOf("import { add } from './small.js';", `${COUNTER} export { add, count };`)).toContain('add)');
});

test('the build fails if a script would miss the later values of a variable', () => {
  expect(() => scriptOf(`${COUNTER} export { count };`)).toThrow('shares count');
  expect(() => scriptOf('let late; const set = () => { late = 1; }; export { late };')).toThrow('shares late');
  expect(() => scriptOf("import { count } from './small.js';", `${COUNTER} export { count };`)).toThrow('shares count');
});
