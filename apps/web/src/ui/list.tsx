import type { InfiniteData, UseInfiniteQueryResult, UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Page } from '@errata/api-client';
import { Loaded } from './states';

type Paged<Row> = UseInfiniteQueryResult<InfiniteData<Page<Row[]>>>;

interface ListProps<Row> {
  query: UseQueryResult<Row[]> | Paged<Row>;
  /** What to say when there are no rows. */
  empty: string;
  searched?: string;
  children: (row: Row) => ReactNode;
}

export function rowsOf<Row>(data: Row[] | InfiniteData<Page<Row[]>>): Row[] {
  return Array.isArray(data) ? data : data.pages.flatMap(({ rows }) => rows);
}

/** A card of rows, with its loading, empty and failed states. `children` gives a keyed `li`. */
export function List<Row>({ query, empty, searched, children }: ListProps<Row>): ReactNode {
  return (
    <div className="card divided">
      <Loaded<Row[] | InfiniteData<Page<Row[]>>> query={query} rows={2} searched={searched}>
        {(data) =>
          rowsOf(data).length > 0 ? (
            <ul className="divided">{rowsOf(data).map(children)}</ul>
          ) : (
            <p className="list-empty soft">{empty}</p>
          )
        }
      </Loaded>
      {'hasNextPage' in query && <ShowMore query={query} />}
    </div>
  );
}

export function ShowMore<Row>({ query }: { query: Paged<Row> }): ReactNode {
  if (!query.hasNextPage) return null;
  return (
    <div className="list-item">
      <button className="button" disabled={query.isFetchingNextPage} onClick={() => void query.fetchNextPage()}>
        Show more
      </button>
    </div>
  );
}

/** A row's name, a line about it, and what can be done with it. */
export function Item({
  name,
  about,
  children,
}: {
  name: ReactNode;
  about?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <li className="list-item item">
      <div>
        <div className="row wrap">{name}</div>
        {about && <div className="soft small">{about}</div>}
      </div>
      {children && <div className="row wrap">{children}</div>}
    </li>
  );
}
