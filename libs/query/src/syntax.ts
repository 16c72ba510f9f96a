import { QUERY_LIMITS, QueryError } from './query-error';
import { tokenise, type Term } from './tokens';

/** With no members, `and` holds and `or` does not. */
export type Tree<Leaf> = Leaf | { kind: 'and' | 'or'; members: Tree<Leaf>[] } | { kind: 'not'; member: Tree<Leaf> };

/** NOT binds tightest, then AND (which a space also means), then OR. */
export function parseSyntax(text: string): Tree<Term> {
  const { length, terms, depth: maxDepth } = QUERY_LIMITS;
  if (text.length > length) throw new QueryError(`A query can have ${length} characters at most`, length);
  const tokens = tokenise(text);
  const excess = tokens.filter(({ kind }) => kind === 'term')[terms];
  if (excess) throw new QueryError(`A query can have ${terms} terms at most`, excess.at);
  let next = 0;

  function skip(kind: string): boolean {
    return tokens[next]?.kind === kind && ++next > 0;
  }

  function alternatives(depth: number): Tree<Term> {
    const members = [sequence(depth)];
    while (skip('OR')) members.push(sequence(depth));
    return { kind: 'or', members };
  }

  function sequence(depth: number): Tree<Term> {
    const members = [operand(depth)];
    while (skip('AND') || ['term', 'NOT', '('].includes(tokens[next]?.kind ?? '')) members.push(operand(depth));
    return { kind: 'and', members };
  }

  function operand(depth: number): Tree<Term> {
    const token = tokens[next++];
    if (!token) throw new QueryError('The query ends where a term should follow', text.length);
    if (depth > maxDepth) throw new QueryError(`A query can be nested ${maxDepth} deep at most`, token.at);
    if (token.kind === 'term') return token;
    if (token.kind === 'NOT') return { kind: 'not', member: operand(depth + 1) };
    if (token.kind !== '(') throw new QueryError(`There is "${token.kind}" where a term should be`, token.at);
    const inner = alternatives(depth + 1);
    if (!skip(')')) throw new QueryError('This bracket is never closed', token.at);
    return inner;
  }

  if (tokens.length === 0) return { kind: 'and', members: [] };
  const tree = alternatives(0);
  const leftOver = tokens[next];
  if (leftOver) throw new QueryError('This bracket closes nothing', leftOver.at);
  return tree;
}
