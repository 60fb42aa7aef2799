import type { ReactNode } from 'react';

const icon = document.querySelector<HTMLLinkElement>('link[rel=icon]')?.href;

export function Logo({ size }: { size: number }): ReactNode {
  return <img src={icon} alt="" width={size} height={size} />;
}
