// Makes commands start sooner under this Node.js. They also run without it, so an install never fails here.
import { existsSync } from 'node:fs';

const loader = new URL('../dist/pack-loader.js', import.meta.url);
try {
  if (existsSync(loader)) (await import(loader)).compilePacks();
} catch (error) {
  console.error(`zbatch will start more slowly, since its code could not be compiled ahead: ${error.message}`);
}
