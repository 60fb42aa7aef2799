import { readdirSync } from 'node:fs';
import type { Api } from '../support/api.js';

/** A running Phrasebook with no access control, in whatever shape. It is filled in before the tests run. */
export interface Target {
  url: string;
  grpcAddress: string;
  api: Api;
}

/**
 * Each `*.suite.ts` here exports a function that declares tests of the public contract. They all run, one after
 * another, against each shape of deployment. `npm test -- api/embedded -t "^views "` runs one.
 */
export async function loadSuites(): Promise<(target: Target) => void> {
  const folder = new URL('.', import.meta.url);
  const suites: [string, (target: Target) => void][] = [];
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.suite.ts'))) {
    suites.push([file.replace('.suite.ts', ''), (await import(`./${file}`)).default]);
  }
  return (target) => {
    for (const [name, declare] of suites) describe(name, () => declare(target));
  };
}
