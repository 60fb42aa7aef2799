import { Injectable } from '@nestjs/common';
import { type ExportQuery, fromFieldValue, INITIAL_LOCALE_SETTINGS, type WorkItem } from '#contracts';
import { type ExportUnit, FILE_TYPES, writeUnits } from '#exchange';
import type { Reader } from '../views/view.service.js';
import { WorkService } from '../work/work.service.js';

export interface Download {
  name: string;
  mediaType: string;
  content: AsyncIterable<Buffer>;
}

@Injectable()
export class ExportService {
  constructor(private readonly work: WorkService) {}

  /** Each page is read when the content before it has been taken, and no connection is held in between. */
  async open(type: string, { format, ...filter }: ExportQuery, reader: Reader): Promise<Download> {
    const { locale } = filter;
    const pages = this.work.pages(type, filter, reader);
    // Read now, so that a refusal comes before the answer has begun.
    const first = await pages.next();
    const items = first.done ? [] : first.value;
    const sourceLocale = items[0]?.sourceLocale ?? INITIAL_LOCALE_SETTINGS.default;
    const batches = async function* (): AsyncGenerator<ExportUnit[]> {
      yield items.splice(0).map(toUnit);
      for await (const page of pages) yield page.map(toUnit);
    };
    const { extension, mediaType } = FILE_TYPES[format];
    const content = writeUnits(format, { type, locale, sourceLocale }, batches());
    return { name: `${type}.${locale}.${extension}`, mediaType, content };
  }
}

/** A translator goes on from the draft, if there is one. */
function toUnit(item: WorkItem): ExportUnit {
  return {
    ...item,
    target: fromFieldValue(item.draft ?? item.target) ?? undefined,
    previousSource: item.previousSource ?? undefined,
  };
}
