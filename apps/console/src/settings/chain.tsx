import type { ReactNode } from 'react';
import { chainOf, type LocaleSettings } from '#contracts';
import { languageName } from '../ui/format.js';
import { Tag } from '../ui/labels.js';

export function Chain({ locale, settings }: { locale: string; settings: LocaleSettings }): ReactNode {
  return (
    <span className="chain">
      {chainOf(locale, settings).map((step) => (
        <span key={step} className="nowrap">
          <Tag title={languageName(step)}>{step}</Tag> →{' '}
        </span>
      ))}
      source
    </span>
  );
}
