// What the views should hold, worked out from the commands alone. It shares no code with the product, and knows only
// the locales below, with their chains written out.
export const LOCALES = ['en', 'de', 'de-DE', 'de-AT', 'sv', 'et'];
export const FIELDS = { name: {}, slug: { fallback: false }, legal: { whenStale: 'fallback' } };

const LIKE = { de: ['de', 'de-DE'], 'de-DE': ['de-DE', 'de'] };
const PARENTS = { 'de-DE': ['de'], 'de-AT': ['de'] };

type Input = string | null | { blank: true };

export class Model {
  private settings: any = { default: 'en', locales: {} };
  private readonly entities = new Map<string, any>();

  /** Returns whether the product should accept the command. */
  apply(command): boolean {
    if (command.do === 'configure') return Boolean((this.settings = command.settings));
    const { id, locale, fields } = command;
    const entity = this.entities.get(id);
    const alive = entity && !entity.deleted;
    switch (command.do) {
      case 'put':
        this.entities.set(id, {
          sourceLocale: locale,
          source: merge({}, fields, (text) => text),
          translations: alive ? entity.translations : {},
        });
        return true;
      case 'patch':
        return Boolean(alive && merge(entity.source, fields, (text) => text));
      case 'delete':
        return Boolean(alive && (entity.deleted = true));
      case 'restore':
        return Boolean(entity?.deleted && !(entity.deleted = false));
      case 'untranslate':
        return Boolean(alive && entity.translations[locale] && delete entity.translations[locale]);
      default: {
        if (!alive || locale === entity.sourceLocale) return false;
        const old = entity.translations[locale];
        const texts = merge({ ...old }, fields, (text, field) =>
          old?.[field]?.text === text ? old[field] : { text, from: entity.source[field] ?? '' },
        );
        if (old || Object.keys(texts).length > 0) entity.translations[locale] = texts;
        return true;
      }
    }
  }

  /** The items of a view, by name. */
  view(locale: string) {
    const collator = new Intl.Collator(locale);
    const items = [...this.entities]
      .filter(([, entity]) => !entity.deleted)
      .map(([id, entity]) => ({
        id,
        fields: Object.fromEntries(Object.keys(FIELDS).map((field) => [field, this.shown(entity, locale, field)])),
      }));
    const byName = ({ fields: { name: a } }, { fields: { name: b } }) =>
      a && b ? collator.compare(a.value, b.value) : Number(!a) - Number(!b);
    return items.sort((a, b) => byName(a, b) || (a.id < b.id ? -1 : 1));
  }

  /** The locales that must have a view. */
  viewLocales(): string[] {
    const written = [...this.entities.values()].flatMap(({ sourceLocale, translations }) => [
      sourceLocale,
      ...Object.keys(translations),
    ]);
    return [...new Set([this.settings.default, ...Object.keys(this.settings.locales), ...written])];
  }

  private shown({ sourceLocale, source, translations }, view: string, field: string) {
    const own = (locale) => [
      locale,
      ...(this.settings.locales[locale]?.fallbacks ?? PARENTS[locale] ?? []).flatMap(own),
    ];
    const steps = field === 'slug' ? own(view) : [...own(view), this.settings.default, sourceLocale];
    for (const locale of steps.flatMap((step) => LIKE[step] ?? [step])) {
      if (locale === sourceLocale && field in source) return { value: source[field], locale, stale: false };
      const translated = translations[locale]?.[field];
      const stale = translated?.from !== (source[field] ?? '');
      if (translated && !(stale && field === 'legal')) return { value: translated.text, locale, stale };
    }
    return null;
  }
}

function merge(target, fields: Record<string, Input>, make: (text: string, field: string) => unknown) {
  for (const [field, input] of Object.entries(fields)) {
    if (input) target[field] = make(typeof input === 'string' ? input : '', field);
    else delete target[field];
  }
  return target;
}
