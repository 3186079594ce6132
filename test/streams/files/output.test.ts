import { execFileSync, spawn } from 'node:child_process';
import fs, { readdirSync, readFileSync, rmSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { textReader } from '../../../src/streams/text/text-reader.js';
import { textWriter } from '../../../src/streams/text/text-writer.js';
import { artifactContext } from '../../support/context.js';
import { tempFolder } from '../../support/folders.js';
import { writeAll } from '../../support/stream-conformance.js';

function opened(path: string, checkpoint = null, { step = {}, ...properties } = {}) {
  const context = artifactContext({ path, ...properties }, { step });
  const writer = textWriter(context);
  writer.open(checkpoint);
  const end = (status: string) => {
    context.step.batchStatus = status;
    writer.close();
  };
  const commit = (...lines: string[]) => {
    writer.writeItems(lines);
    return writer.checkpointInfo();
  };
  return { ...writer, end, commit };
}

function interceptFs(name: string, replacement) {
  const original = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((...args) => replacement(original, ...args));
  const restore = () => {
    spy.mockRestore();
    syncBuiltinESMExports();
  };
  syncBuiltinESMExports();
  onTestFinished(restore);
  return restore;
}

const systemError = (code: string) => Object.assign(new Error(code), { code, syscall: 'write' });
const content = (path: string) => readFileSync(path, 'utf8');
const newPath = () => join(tempFolder(), 'out.txt');

describe('restarting an output', () => {
  test('counts bytes and not characters, and cuts back in place', () => {
    const path = newPath();
    const crashed = opened(path);
    const checkpoint = crashed.commit('日本語', 'Zoë');
    crashed.commit('never committed');
    const { ino } = statSync(path);

    const restarted = opened(path, checkpoint);
    restarted.commit('😀');
    restarted.end('COMPLETED');
    expect([content(path), statSync(path).ino]).toEqual(['日本語\nZoë\n😀\n', ino]);
    crashed.end('STARTED');
  });

  test.each([
    ['a checkpoint', true, 'one\nnew\n'],
    ['no checkpoint', false, 'new\n'],
  ])('with %s leaves an owner that wakes nothing to damage', (_, hasCommitted, expected) => {
    const path = newPath();
    writeFileSync(path, '', { mode: 0o600 });
    const frozen = opened(path);
    const checkpoint = frozen.commit('one');
    frozen.commit('two');

    const successor = opened(path, hasCommitted ? checkpoint : null, { step: { earlierOwnerMayBeAlive: true } });
    successor.commit('new');
    frozen.commit('from the frozen owner');
    frozen.end('STARTED');
    expect(() => frozen.open(checkpoint)).toThrow('replaced');
    successor.end('COMPLETED');
    expect([content(path), statSync(path).mode & 0o777]).toEqual([expected, 0o600]);
    expect(readdirSync(join(path, '..'))).toEqual(['out.txt']);
  });

  test.each([
    ['missing', (path) => rmSync(path), 'is missing, but 8 bytes'],
    ['short', (path) => truncateSync(path, 5), 'has only 5 bytes, but 8'],
    ['foreign', (path) => writeFileSync(path, 'written by another job\n'), 'something else has written it'],
  ])('refuses a %s file', (_, damage, message) => {
    const path = newPath();
    const first = opened(path);
    const checkpoint = first.commit('one', 'two');
    first.end('STOPPED');
    damage(path);
    expect(() => opened(path, checkpoint)).toThrow(message);
  });

  test('does not complete when the file was removed under it', () => {
    const path = newPath();
    const writer = opened(path);
    writer.commit('one');
    rmSync(path);
    expect(() => writer.end('COMPLETED')).toThrow('was removed');
  });
});

describe('an atomic output', () => {
  test('takes its name only on success', () => {
    const folder = tempFolder({ 'out.txt': 'yesterday\n' });
    const path = join(folder, 'out.txt');
    const first = opened(path, null, { atomic: 'true' });
    const checkpoint = first.commit('one');
    first.end('FAILED');
    expect(content(path)).toBe('yesterday\n');

    const second = opened(path, checkpoint, { atomic: 'true' });
    second.commit('two');
    second.end('COMPLETED');
    expect([content(path), readdirSync(folder)]).toEqual(['one\ntwo\n', ['out.txt']]);
  });

  test('follows a symbolic link', async () => {
    const folder = tempFolder({ target: 'old' });
    symlinkSync('target', join(folder, 'link'));
    await writeAll(textWriter, artifactContext({ path: join(folder, 'link'), atomic: 'true' }), ['new']);
    expect(content(join(folder, 'target'))).toBe('new\n');
  });
});

describe('a failing disk', () => {
  test('names the cause when it is full', () => {
    const writer = opened('/dev/full');
    expect(() => writer.commit('one')).toThrow('the disk is full');
    writer.end('FAILED');
    expect(() => opened('/dev/full', null, { trailerRecord: 'END' }).end('COMPLETED')).toThrow('the disk is full');
  });

  test('loses nothing when it fills in the middle of a write', () => {
    const path = newPath();
    const writer = opened(path);
    const checkpoint = writer.commit('one');
    const restore = interceptFs('writeSync', (write, fd, bytes, offset, _, position) => {
      if (offset > 0) throw systemError('ENOSPC');
      return write(fd, bytes, offset, 2, position);
    });
    expect(() => writer.commit('two')).toThrow(/out.txt: the disk is full/);
    restore();
    writer.end('FAILED');
    expect(content(path)).toBe('one\n');

    const restarted = opened(path, checkpoint);
    restarted.commit('two');
    restarted.end('COMPLETED');
    expect(content(path)).toBe('one\ntwo\n');
  });

  test('may take a few bytes at a time', async () => {
    const path = newPath();
    interceptFs('writeSync', (write, fd, bytes, offset, _, position) => write(fd, bytes, offset, 1, position));
    await writeAll(textWriter, artifactContext({ path }), ['Zoë', 'two']);
    expect(content(path)).toBe('Zoë\ntwo\n');
  });

  test('is not believed once a sync has failed', () => {
    const writer = opened(newPath());
    const restore = interceptFs('fdatasyncSync', () => {
      throw systemError('EIO');
    });
    expect(() => writer.commit('one')).toThrow('EIO');
    restore();
    expect(() => writer.checkpointInfo()).toThrow('EIO');
    writer.end('FAILED');
  });
});

test('a checkpoint syncs the file, and the first one its folder too', () => {
  const writer = opened(newPath());
  const synced = [];
  for (const name of ['fsyncSync', 'fdatasyncSync']) {
    interceptFs(name, (_, fd) => synced.push(fs.fstatSync(fd).isDirectory() ? 'folder' : fs.fstatSync(fd).size));
  }
  writer.commit('one');
  writer.commit('two');
  writer.end('STOPPED');
  expect(synced).toEqual([4, 'folder', 8]);
});

test("a writer refuses its own step's input, under any name", () => {
  const folder = tempFolder({ 'in.txt': 'precious\n' });
  const [path, link] = [join(folder, 'in.txt'), join(folder, 'link')];
  symlinkSync(path, link);
  expect(() => opened(link, null, { step: { reader: { properties: { path } } } })).toThrow('already an input');

  const context = artifactContext({ path });
  const wrappedReader = textReader(context);
  wrappedReader.open(null);
  expect(() => textWriter(context).open(null)).toThrow('already an input');
  wrappedReader.close();
  expect(content(path)).toBe('precious\n');
});

test('a pipe is written in place', async () => {
  const path = newPath();
  execFileSync('mkfifo', [path]);
  const received = text(spawn('cat', [path]).stdout);
  await writeAll(textWriter, artifactContext({ path, atomic: 'true', trailerRecord: '{count}' }), ['a'], ['b']);
  expect([await received, statSync(path).isFIFO()]).toEqual(['a\nb\n2\n', true]);
});

test('an open descriptor is written where it stands, and left open', async () => {
  const path = newPath();
  const fd = fs.openSync(path, 'w');
  fs.writeSync(fd, 'before\n');
  await writeAll(textWriter, artifactContext({ path: `/dev/fd/${fd}` }), ['a']);
  fs.writeSync(fd, 'after\n');
  fs.closeSync(fd);
  expect(content(path)).toBe('before\na\nafter\n');
});

test('an item that is not text is refused, and not written as [object Object]', () => {
  const writer = opened(newPath());
  expect(() => writer.writeItems([{ a: 1 }])).toThrow('but got { a: 1 }');
  writer.end('FAILED');
});

test('a batchlet completes a file itself, while its step still runs', () => {
  const path = newPath();
  const writer = opened(path, null, { atomic: 'true', trailerRecord: '{count}' });
  writer.writeItems(['a']);
  writer.finish();
  writer.close();
  expect(content(path)).toBe('a\n1\n');
});
