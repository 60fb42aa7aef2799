import type { PhrasebookClient } from '#client';
import { Id, LIMITS, Problem, type TypeDefinition, type TypeResource } from '#contracts';
import { type Catalogue, type CatalogueOptions, type RandomAccessFile, readCatalogue } from '#exchange';
import { SetupError } from '#platform/errors';

export type LoadOptions = Omit<CatalogueOptions, 'definition'> & { type: string };

export interface LoadPlan {
  type: string;
  /** The type as it is now. */
  existing: TypeResource | undefined;
  /** The type as it will be: a load adds fields and attributes, and changes or removes none. */
  definition: TypeDefinition;
  sourceLocale: string;
  catalogue: Catalogue;
}

/** Reads the whole file, and works out what it means for this server. It writes nothing. */
export async function planLoad(
  client: PhrasebookClient,
  file: RandomAccessFile,
  { type, ...options }: LoadOptions,
): Promise<LoadPlan> {
  const existing = await client.getType(type).catch(ifNotFound);
  const read = (sourceLocale: string | undefined): Promise<Catalogue> =>
    readCatalogue(file, { ...options, sourceLocale, definition: existing });
  let catalogue = await read(options.sourceLocale);

  // The order of a file's columns must not change the language that stored entities are written in.
  const stored = existing && !options.sourceLocale ? await storedSourceLocale(client, type, catalogue) : undefined;
  if (stored && catalogue.sourceLocale && stored !== catalogue.sourceLocale) {
    if (!catalogue.locales.includes(stored)) {
      throw new SetupError(
        `These entities are written in ${stored}, and the file has no column in ${stored}. Add one, which may be ` +
          `empty, or replace their source text with --source-locale ${catalogue.sourceLocale}.`,
      );
    }
    catalogue = await read(stored);
  }

  const definition = {
    fields: { ...existing?.fields, ...catalogue.definition.fields },
    attributes: { ...existing?.attributes, ...catalogue.definition.attributes },
    indexes: existing?.indexes,
  };
  const sourceLocale = catalogue.sourceLocale ?? stored ?? (await client.getLocales()).default;
  return { type, existing, definition, sourceLocale, catalogue };
}

export function ifNotFound(error: unknown): undefined {
  if (!(error instanceof Problem && ['type_not_found', 'entity_not_found'].includes(error.code))) throw error;
}

/** Goes by the first of the file's leading rows that is stored already. */
async function storedSourceLocale(
  client: PhrasebookClient,
  type: string,
  catalogue: Catalogue,
): Promise<string | undefined> {
  const ids: string[] = [];
  for await (const { id } of catalogue.entries()) {
    if (Id.safeParse(id).success && ids.push(id) === LIMITS.lookupIds) break;
  }
  const found = ids.length > 0 ? await client.lookupView(type, ids).catch(ifNotFound) : undefined;
  const id = found?.items[0]?.id ?? ids[0];
  return id && (await client.getEntity(type, id).catch(ifNotFound))?.sourceLocale;
}
