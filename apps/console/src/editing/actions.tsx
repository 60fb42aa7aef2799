import { ActionIcon, Button, Group, Menu } from '@mantine/core';
import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Rights } from '../api/queries.js';
import { save } from './save.js';
import { type Command, SHORTCUTS } from './shortcuts.js';
import type { Unit } from './unit.js';
import { amend, begin, discard, type Edit } from './unsaved.js';

interface ActionsProps {
  unit: Unit;
  edit: Edit | undefined;
  rights: Rights;
  run(command: Command): void;
}

const keysOf = (name: keyof typeof SHORTCUTS): ReactNode => (
  <kbd className="keys" aria-hidden>
    {SHORTCUTS[name].keys}
  </kbd>
);

function mainAction({ unit, edit, rights }: ActionsProps): { label: string; command: 'save' | 'accept' } {
  if (edit?.text === '' && !edit.blank) return { label: unit.draft ? 'Remove draft' : 'Remove', command: 'save' };
  if (!edit && unit.stale) return { label: 'Still right', command: 'accept' };
  if (!edit && unit.draft !== null && rights.approve) return { label: 'Approve', command: 'accept' };
  if (!edit && unit.state !== 'missing') return { label: 'Next', command: 'save' };
  return { label: rights.publish ? 'Save' : 'Save draft', command: 'save' };
}

export function Actions(props: ActionsProps): ReactNode {
  const { unit, edit, rights, run } = props;
  const { label, command } = mainAction(props);
  const empty = (blank: boolean): void => {
    begin(unit);
    amend(unit, { text: '', blank });
    save(unit, rights.publish ? 'live' : 'draft');
  };

  return (
    <Group gap={6}>
      <Button size="xs" rightSection={keysOf(command)} onClick={() => run({ do: command })}>
        {label}
      </Button>
      <Button size="xs" variant="default" rightSection={keysOf('copySource')} onClick={() => run({ do: 'copySource' })}>
        Copy source
      </Button>
      <Menu position="bottom-start">
        <Menu.Target>
          <ActionIcon size={30} variant="default" aria-label="More actions">
            <Ellipsis size={16} />
          </ActionIcon>
        </Menu.Target>
        <Menu.Dropdown>
          {rights.publish && (
            <Menu.Item disabled={!edit} rightSection={keysOf('draft')} onClick={() => run({ do: 'draft' })}>
              Save as a draft
            </Menu.Item>
          )}
          <Menu.Item onClick={() => empty(true)}>Leave empty on purpose</Menu.Item>
          {unit.draft !== null && <Menu.Item onClick={() => empty(false)}>Reject the draft</Menu.Item>}
          <Menu.Item disabled={!edit || edit.saving} onClick={() => discard(unit)}>
            Discard what I typed
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
    </Group>
  );
}
