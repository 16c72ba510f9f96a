import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LOGS, queries } from '../api';
import { term } from '../search/terms';
import { shareStyle } from '../ui/chart';
import { formatCount, inWords } from '../ui/format';
import { logsRoute, type Selection } from './route';

const FIELDS = ['level', 'service', 'environment', 'release'];

interface Props {
  selection: Selection;
  onFilter: (term: string) => void;
}

export function Facets(props: Props): ReactNode {
  return (
    <aside className="facets column" aria-label="Facets">
      {FIELDS.map((field) => (
        <Facet key={field} field={field} {...props} />
      ))}
    </aside>
  );
}

function Facet({ field, selection, onFilter }: Props & { field: string }): ReactNode {
  const { data: values = [] } = useQuery({
    ...queries.page(`${LOGS}/values`, { path: logsRoute.useParams(), query: { ...selection, field, limit: 8 } }),
    select: ({ rows }) => rows,
    placeholderData: keepPreviousData,
  });
  if (values.length === 0) return null;
  const total = values.reduce((sum, { count }) => sum + count, 0);
  return (
    <div className="shares">
      <h2 className="small">{inWords(field)}</h2>
      {values.map(({ value, count }) => (
        <button
          key={value}
          className="share small"
          style={shareStyle(count, total)}
          title={value}
          onClick={() => onFilter(term(field, value))}
        >
          <span className="truncate">{value}</span> <span>{formatCount(count)}</span>
        </button>
      ))}
    </div>
  );
}
