import type { ReactNode } from 'react';

const PATHS = {
  alert: 'M8 2 1.5 13.5h13zM8 6.5v3M8 11.5v.01',
  bell: 'M4 7a4 4 0 0 1 8 0c0 3 1.5 4.5 1.5 4.5h-11S4 10 4 7M6.8 13.8h2.4',
  book: 'M8 4C6.5 2.8 4 2.8 2 3v9.5c2-.2 4.5-.2 6 1 1.5-1.2 4-1.2 6-1V3c-2-.2-4.5-.2-6 1v9.5',
  bookmark: 'M4 2.5h8v11l-4-3-4 3z',
  close: 'm4 4 8 8M12 4l-8 8',
  download: 'M8 2.5v8M5 7.5l3 3 3-3M3 13.5h10',
  lines: 'M2.5 4h11M2.5 8h11M2.5 12h7',
  more: 'M3 8h.6M7.7 8h.6M12.4 8h.6',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  people: 'M8 5.5a2 2 0 1 1-4 0 2 2 0 0 1 4 0M1.5 13c.5-4 8.5-4 9 0M10.5 3.6a2 2 0 0 1 0 3.8M12 10c1.3.5 2.3 1.5 2.5 3',
  play: 'M5 3.2v9.6L12.5 8z',
  pulse: 'M1.5 8h3L6.5 3l3 10 2-5h3',
  tag: 'M2.5 2.5h5l6 6-5 5-6-6zM5.5 5.5v.01',
  trace: 'M2 4h7M5 8h7M9 12h5',
  up: 'm4.5 9.5 3.5-3.5 3.5 3.5',
  check: 'm3 8.5 3.2 3.2L13 4.5',
  code: 'M5.5 4.5 2 8l3.5 3.5M10.5 4.5 14 8l-3.5 3.5',
  copy: 'M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3',
  down: 'm4.5 6.5 3.5 3.5 3.5-3.5',
  first: 'M12 4.5 8.5 8l3.5 3.5M4.5 4.5v7',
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
