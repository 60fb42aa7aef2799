import { own } from '#contracts';
import { count, figure, say, sayTable } from '../terminal/output.js';
import { sayNote } from '../transfer/import-report.js';
import type { LoadOutcome, Tally } from './catalogue-loader.js';
import type { LoadPlan } from './plan-load.js';

/** Says how the file was understood, before anything is written. */
export async function sayPlan({ type, existing, sourceLocale, catalogue }: LoadPlan): Promise<void> {
  const { format, definition, locales, notes } = catalogue;
  const added = (known: Record<string, unknown> | undefined, name: string): string =>
    known && !own(known, name) ? 'new' : '';
  await say(
    `${count(catalogue.count, 'row')} of ${format.toUpperCase()}, for the ${existing ? '' : 'new '}type ${type}:`,
  );
  const fields = Object.entries(definition.fields).map(([name, { format = 'text' }]) => {
    return [`  ${name}`, 'field', format, added(existing?.fields, name)];
  });
  const attributes = Object.entries(definition.attributes).map(([name, { type }]) => {
    return [`  ${name}`, 'attribute', type, added(existing?.attributes, name)];
  });
  await sayTable([...fields, ...attributes], 4);
  await say(
    `Source text in ${sourceLocale}; ${locales.length > 0 ? `translations into ${locales.join(', ')}` : 'no translations'}.`,
  );
  for (const note of notes) await say(note);
}

export async function sayOutcome({ entities, translations, notes }: LoadOutcome, path: string): Promise<void> {
  const sum = (tally: Tally): string =>
    Object.entries(tally)
      .flatMap(([what, number]) => (number > 0 ? [`${figure(number)} ${what}`] : []))
      .join(', ') || 'none';
  for (const note of notes) await sayNote(path, note);
  await say(`Entities: ${sum(entities)}. Translations: ${sum(translations)}.`);
}
