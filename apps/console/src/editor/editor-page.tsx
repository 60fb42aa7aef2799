import { Button } from '@mantine/core';
import { CircleCheckBig, SearchX } from 'lucide-react';
import { type ReactNode, useCallback, useMemo, useState } from 'react';
import { queryClient, useCoverageOf, useRights } from '../api/queries.js';
import { keyOf, type Unit } from '../editing/unit.js';
import { setParameters, useParameters } from '../ui/address.js';
import { languageName } from '../ui/format.js';
import { type Counts, totalOf, useTitle } from '../ui/labels.js';
import { Loaded, Loading, Message } from '../ui/states.js';
import { useChoice } from '../ui/use-choice.js';
import { WithContent } from '../ui/with-content.js';
import { BulkActions } from './bulk-actions.js';
import { Toolbar } from './toolbar.js';
import { UnitList } from './unit-list.js';
import { useWorklist, type WorkFilter } from './worklist.js';
import './editor.css';

export function EditorPage(): ReactNode {
  const { type, locale } = useChoice();
  const { state, field, q } = useParameters();
  useTitle(type && locale ? `${type} in ${languageName(locale)}` : 'Translate');
  return (
    <WithContent>
      {() => (type && locale ? <Editor filter={{ type, locale, state, field, q }} /> : <Loading what="the locales" />)}
    </WithContent>
  );
}

const NONE = new Map<string, Unit>();

function Editor({ filter }: { filter: WorkFilter }): ReactNode {
  const { type, locale } = filter;
  const list = JSON.stringify(filter);
  const worklist = useWorklist(filter);
  const units = useMemo(() => worklist.data?.pages.flatMap((page) => page.units) ?? [], [worklist.data]);
  const counts = useCoverageOf(type, locale)?.fields;
  const rights = useRights(type, locale);

  // A selection belongs to the list that it was made in.
  const [selection, setSelection] = useState({ list, units: NONE });
  const selected = selection.list === list ? selection.units : NONE;
  const toggle = useCallback(
    (unit: Unit) =>
      setSelection((before) => {
        const after = new Map(before.list === list ? before.units : NONE);
        if (!after.delete(keyOf(unit))) after.set(keyOf(unit), unit);
        return { list, units: after };
      }),
    [list],
  );
  const reload = (): void => {
    setSelection({ list, units: NONE });
    void queryClient.resetQueries({ queryKey: ['worklist'] });
  };

  return (
    <div className="editor">
      <Toolbar filter={filter} counts={counts}>
        <BulkActions filter={filter} loaded={units} selected={[...selected.values()]} onDone={reload} />
      </Toolbar>
      <div className="card work">
        <Loaded query={worklist} what="the texts">
          {() =>
            units.length === 0 && !worklist.hasNextPage ? (
              <NoWork filter={filter} counts={counts} />
            ) : (
              <UnitList
                key={list}
                locale={locale}
                units={units}
                more={worklist}
                selected={selected}
                onToggle={rights.approve ? toggle : undefined}
                onReload={reload}
              />
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

function NoWork({
  filter: { type, locale, state, field, q },
  counts,
}: {
  filter: WorkFilter;
  counts: Counts | undefined;
}): ReactNode {
  if (!(state ?? field ?? q) || (counts && totalOf(counts) === 0)) {
    return (
      <Message icon={SearchX} title={`Nothing to translate into ${languageName(locale)}`}>
        No {type} has source text in another language. Choose another locale or type above.
      </Message>
    );
  }
  const showAll = (
    <Button variant="default" onClick={() => setParameters({ state: undefined, field: undefined, q: undefined })}>
      Show all texts
    </Button>
  );
  return q || !state || state.includes('done') ? (
    <Message icon={SearchX} title="No text matches" action={showAll}>
      Try fewer words, or other filters.
    </Message>
  ) : (
    <Message icon={CircleCheckBig} title="Nothing left here" action={showAll}>
      No text is {state.replaceAll('draft', 'a draft').replaceAll(',', ' or ')}.
    </Message>
  );
}
