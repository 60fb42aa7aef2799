// Compiles apps/ and libs/ into dist/, file by file, skipping what is up to date. `npm run typecheck` checks types.
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const children = (folder) => readdirSync(join(root, folder)).map((name) => join(root, folder, name));
const filesIn = (folder) =>
  existsSync(folder) ? readdirSync(folder, { recursive: true }).map((name) => join(folder, name)) : [];

const projects = [...children('apps'), ...children('libs')];
const settings = Math.max(modified(join(root, '.swcrc')), modified(join(root, 'package-lock.json')));

async function compile(project) {
  const outputOf = (file) => join(root, 'dist', relative(root, file)).replace(/\.ts$/, '.js');
  const sources = filesIn(join(project, 'src')).filter((file) => /(?<!\.spec|\.d)\.ts$/.test(file));
  const outputs = new Set(sources.map(outputOf));
  for (const file of filesIn(outputOf(join(project, 'src')))) {
    if (file.endsWith('.js') && !outputs.has(file)) rmSync(file);
  }
  for (const source of sources) {
    const output = outputOf(source);
    if (modified(output) > Math.max(modified(source), settings)) continue;
    const { transformFile } = await import('@swc/core');
    const { code } = await transformFile(source, { cwd: root });
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, code);
  }
}

/** A project that ships as a bundle has a build.js, which exports `inputs`, `output` and the function that builds. */
async function bundle(project) {
  const script = join(project, 'build.js');
  if (!existsSync(script)) return;
  const { default: build, inputs, output } = await import(pathToFileURL(script));
  const sources = inputs.flatMap((folder) => filesIn(join(root, folder)));
  if (modified(join(root, output)) < Math.max(settings, modified(script), ...sources.map(modified))) await build();
}

await Promise.all(projects.filter((project) => !project.endsWith('console')).map(compile));
for (const project of projects) await bundle(project);
