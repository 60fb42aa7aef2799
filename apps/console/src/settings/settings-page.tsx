import { Tabs } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLocaleSettings, useTypes } from '../api/queries.js';
import { setParameters, useParameters } from '../ui/address.js';
import { PageHeading } from '../ui/labels.js';
import { Loaded } from '../ui/states.js';
import { LocaleTable } from './locale-table.js';
import { TypeList } from './type-list.js';
import './settings.css';

export function SettingsPage(): ReactNode {
  const tab = useParameters().tab === 'types' ? 'types' : 'locales';
  const settings = useLocaleSettings();
  const types = useTypes();
  return (
    <div className="page">
      <PageHeading title="Settings" about="Which languages there are, and what gets translated." />
      <Tabs value={tab} keepMounted={false} onChange={(next) => setParameters({ tab: next ?? undefined })}>
        <Tabs.List>
          <Tabs.Tab value="locales">Locales</Tabs.Tab>
          <Tabs.Tab value="types">Types</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="locales" className="settings">
          <Loaded query={settings} what="the locales">
            {(loaded) => <LocaleTable settings={loaded} />}
          </Loaded>
        </Tabs.Panel>
        <Tabs.Panel value="types" className="settings">
          <Loaded query={types} what="the types">
            {(loaded) => <TypeList types={loaded} />}
          </Loaded>
        </Tabs.Panel>
      </Tabs>
    </div>
  );
}
