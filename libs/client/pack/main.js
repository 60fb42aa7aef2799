// Builds @phrasebook/client and packs it into a folder, by default the current one: npm run pack:client -- [FOLDER]
// Nothing in this repository needs the result, so it is no part of the ordinary build.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { root, setUp } from '../../../scripts/setup.js';

/** Each subpath of the package, and its module in src/. */
const ENTRIES = {
  '.': 'index',
  './grpc': 'grpc/index',
  './nestjs': 'nestjs/index',
  './nestjs/typeorm': 'nestjs/typeorm',
  './typeorm': 'typeorm/index',
};

await setUp();
const { bundle } = await import('./bundle.js');
const { declare } = await import('./declarations.js');

const destination = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '.');
const folder = mkdtempSync(join(tmpdir(), 'phrasebook-client-'));
const read = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));
const write = (path, json) => writeFileSync(join(folder, path), `${JSON.stringify(json, null, 2)}\n`);
const typesOf = (format, entry) => `./${format}/types/client/src/${entry}.d.ts`;
const targetOf = (format, entry) => ({ types: typesOf(format, entry), default: `./${format}/${entry}.js` });

try {
  const manifest = read('libs/client/pack/manifest.json');
  const sources = Object.values(ENTRIES).map((entry) => join(root, `libs/client/src/${entry}.ts`));
  await bundle(sources, Object.keys(manifest.peerDependencies), folder);
  declare(sources, [join(folder, 'esm/types'), join(folder, 'cjs/types')]);

  const subpaths = Object.entries(ENTRIES);
  write('cjs/package.json', { type: 'commonjs' });
  write('package.json', {
    ...manifest,
    version: read('package.json').version,
    exports: {
      ...Object.fromEntries(
        subpaths.map(([path, entry]) => [path, { import: targetOf('esm', entry), require: targetOf('cjs', entry) }]),
      ),
      './package.json': './package.json',
    },
    // For tools that do not read `exports`.
    main: './cjs/index.js',
    types: typesOf('cjs', 'index'),
    typesVersions: {
      '*': Object.fromEntries(subpaths.slice(1).map(([path, entry]) => [path.slice(2), [typesOf('cjs', entry)]])),
    },
  });
  copyFileSync(join(root, 'docs/client.md'), join(folder, 'README.md'));

  mkdirSync(destination, { recursive: true });
  const name = execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], {
    cwd: folder,
    encoding: 'utf8',
  });
  console.log(join(destination, name.trim()));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
