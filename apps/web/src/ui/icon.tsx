import type { ReactNode } from 'react';

const PATHS = {
  alert: 'M8 2 1.5 13.5h13zM8 6.5v3M8 11.5v.01',
  check: 'm3 8.5 3.2 3.2L13 4.5',
  code: 'M5.5 4.5 2 8l3.5 3.5M10.5 4.5 14 8l-3.5 3.5',
  copy: 'M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3',
  down: 'm4.5 6.5 3.5 3.5 3.5-3.5',
  ignore: 'M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0M3.8 3.8l8.4 8.4',
  inbox: 'M2 9l2-6h8l2 6v4H2zM2 9h3.5l1 1.5h3l1-1.5H14',
  key: 'M8 10.5a3 3 0 1 1-6 0 3 3 0 0 1 6 0M7.2 8.3 13 2.5M11 4.5l2 2',
  last: 'm4 4.5 3.5 3.5L4 11.5M11.5 4.5v7',
  leave: 'M6.5 2.5h-4v11h4M6.5 8H14M11 5l3 3-3 3',
  left: 'M9.5 4.5 6 8l3.5 3.5',
  plus: 'M8 3v10M3 8h10',
  reopen: 'M2.5 3v3.5H6M2.8 6.5A5.5 5.5 0 1 1 3 10.4',
  right: 'M6.5 4.5 10 8l-3.5 3.5',
  search: 'M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0M10.3 10.3 14 14',
  settings:
    'M2 5h6m3 0h3M2 11h3m3 0h6M11 5a1.5 1.5 0 1 1-3 0 1.5 1.5 0 0 1 3 0M8 11a1.5 1.5 0 1 1-3 0 1.5 1.5 0 0 1 3 0',
  user: 'M10.5 5a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0M3 13.5c.5-4.5 9.5-4.5 10 0',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" width="16" height="16" viewBox="0 0 16 16" aria-hidden>
      <path
        d={PATHS[name]}
        fill="none"
        stroke="currentColor"
        strokeWidth="1.4"
        strokeLinecap="round"
        strokeLinejoin="round"
      />
    </svg>
  );
}
