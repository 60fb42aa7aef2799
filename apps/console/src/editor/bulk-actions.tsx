import { Button, Group, Menu, Modal, Stack } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { CheckCheck, ChevronDown, Download, WandSparkles } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { refresh, useRights } from '../api/queries.js';
import type { Unit } from '../editing/unit.js';
import { addressOf } from '../ui/address.js';
import { languageName, plural } from '../ui/format.js';
import { ErrorNote } from '../ui/states.js';
import { approve, approveAll, type BulkJob, fillFromMemory, type Outcome } from './bulk.js';
import type { WorkFilter } from './worklist.js';

interface Task {
  title: string;
  about: string;
  button: string;
  report(done: number): string;
  start(): BulkJob;
}

interface BulkActionsProps {
  filter: WorkFilter;
  loaded: Unit[];
  selected: Unit[];
  onDone(): void;
}

export function BulkActions({ filter, loaded, selected, onDone }: BulkActionsProps): ReactNode {
  const { type, locale, state, field, q } = filter;
  const rights = useRights(type, locale);
  const [task, setTask] = useState<Task>();
  const scope = [`of ${type} in ${languageName(locale)}`, field && `in the field ${field}`, q && `that matches “${q}”`]
    .filter(Boolean)
    .join(' ');
  const approval = { button: 'Approve', report: (done: number) => `${plural(done, 'draft')} approved.` };

  const tasks = {
    selected: {
      ...approval,
      title: `Approve ${plural(selected.length, 'draft')}`,
      about: 'Readers get the approved texts at once.',
      start: () => approve(type, selected),
    },
    all: {
      ...approval,
      title: 'Approve all drafts',
      about: `Every draft ${scope} goes live, including those that you have not scrolled to.`,
      start: () => approveAll(filter, loaded),
    },
    fill: {
      title: 'Fill from memory',
      about: `Every missing text ${scope} gets a draft, if the same source text has been translated before. Readers see nothing until the drafts are approved.`,
      button: 'Fill as drafts',
      report: (done: number) => `${plural(done, 'draft')} made from the translation memory.`,
      start: () => fillFromMemory(filter),
    },
  };

  return (
    <Group gap="xs" wrap="nowrap">
      {selected.length > 0 && <Button onClick={() => setTask(tasks.selected)}>Approve {selected.length}</Button>}
      <Menu>
        <Menu.Target>
          <Button variant="default" rightSection={<ChevronDown size={14} />}>
            Actions
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {rights.approve && (
            <Menu.Item leftSection={<CheckCheck size={15} />} onClick={() => setTask(tasks.all)}>
              Approve all drafts…
            </Menu.Item>
          )}
          <Menu.Item leftSection={<WandSparkles size={15} />} onClick={() => setTask(tasks.fill)}>
            Fill from memory…
          </Menu.Item>
          <Menu.Item
            leftSection={<Download size={15} />}
            component={Link}
            href={addressOf('/files', { type, locale, state })}
          >
            Export…
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
      {task && <BulkDialog task={task} onDone={onDone} onClose={() => setTask(undefined)} />}
    </Group>
  );
}

const MAX_LISTED = 20;

function BulkDialog({ task, onDone, onClose }: { task: Task; onDone(): void; onClose(): void }): ReactNode {
  const [{ done, left }, setOutcome] = useState<Outcome>({ done: 0, left: [] });
  const isWanted = useRef(true);
  useEffect(() => () => void (isWanted.current = false), []);
  const job = useMutation({
    async mutationFn() {
      for await (const step of task.start()) {
        setOutcome((before) => ({ done: before.done + step.done, left: [...before.left, ...step.left] }));
        if (!isWanted.current) break;
      }
    },
    onSettled() {
      onDone();
      void refresh('coverage');
    },
  });

  return (
    <Modal opened title={task.title} onClose={onClose} closeOnClickOutside={!job.isPending}>
      <Stack>
        <div role="status">{job.isIdle ? task.about : task.report(done)}</div>
        {left.length > 0 && (
          <div className="note" data-tone="stale">
            {plural(left.length, 'text was', 'texts were')} left alone:
            {left.slice(0, MAX_LISTED).map(({ id, reason }, index) => (
              <div key={index}>
                <bdi className="code">{id}</bdi>: {reason}
              </div>
            ))}
          </div>
        )}
        <ErrorNote error={job.error} />
        <Group justify="end">
          <Button variant="default" onClick={onClose}>
            {job.isIdle ? 'Cancel' : job.isPending ? 'Stop' : 'Done'}
          </Button>
          {(job.isIdle || job.isPending) && (
            <Button data-autofocus loading={job.isPending} onClick={() => job.mutate()}>
              {task.button}
            </Button>
          )}
        </Group>
      </Stack>
    </Modal>
  );
}
