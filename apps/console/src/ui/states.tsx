import { Button, Loader, Title } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { explain } from '../api/errors.js';

interface MessageProps {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
  action?: ReactNode;
}

/** Stands where content would be, and says what to do next. */
export function Message({ icon: Icon, title, children, action }: MessageProps): ReactNode {
  return (
    <div className="message">
      <Icon size={32} strokeWidth={1.5} />
      <Title order={2}>{title}</Title>
      <p>{children}</p>
      {action}
    </div>
  );
}

export function Loading({ what }: { what: string }): ReactNode {
  return (
    <div className="message" role="status">
      <Loader size="sm" />
      <p>Loading {what}…</p>
    </div>
  );
}

export function Failure({ what, error, retry }: { what: string; error: unknown; retry(): unknown }): ReactNode {
  const button = (
    <Button variant="default" onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Message icon={CircleAlert} title={`Could not load ${what}`} action={button}>
        {explain(error)}
      </Message>
    </div>
  );
}

interface LoadedProps<T> {
  query: Pick<UseQueryResult<T>, 'data' | 'error' | 'refetch'>;
  what: string;
  children(data: T): ReactNode;
}

/** Data that is there stays on the screen when a refresh fails. */
export function Loaded<T>({ query, what, children }: LoadedProps<T>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failure what={what} error={query.error} retry={query.refetch} /> : <Loading what={what} />;
}

export function ErrorNote({ error }: { error: unknown }): ReactNode {
  if (!error) return null;
  return (
    <div className="note" data-tone="danger" role="alert">
      {explain(error)}
    </div>
  );
}
