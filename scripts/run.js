// Runs a TypeScript program of this repository, such as the benchmark: node scripts/run.js FILE [arguments]
import { register } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setUp } from './setup.js';

await setUp();
register('./typescript-hooks.js', import.meta.url);
process.argv.splice(1, 1);
await import(pathToFileURL(resolve(process.argv[1])));
