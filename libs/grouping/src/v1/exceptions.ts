import type { ErrorEvent, Exception } from '@errata/model';
import { ignoreAll, keyOf, type GroupingComponent } from './component';
import { describeException } from './exception';
import { withTrimmedPathsInApp } from './frames/go';

/** A runtime puts these around whatever crossed a thread, a task or a reflective call. */
const CARRIER = /(?:^|\.)(?:Completion|Execution|InvocationTarget|UndeclaredThrowable|TargetInvocation)Exception$/;
const GROUP = /(?:^|\.)(?:AggregateError|AggregateException|(?:Base)?ExceptionGroup)$/;

interface Node {
  exception: Exception;
  held: Node[];
}

/** The thrown error and its causes in order, and a group's distinct members in an order of their own. */
export function exceptionComponents({ exceptions, platform }: ErrorEvent): GroupingComponent[] {
  const root = toTree(platform === 'go' ? withTrimmedPathsInApp(exceptions) : exceptions);
  if (!root) return [];
  const eventHasOwnFrames = hasOwnFrames(root);

  const visit = ({ exception, held }: Node): GroupingComponent[] => {
    const causes = held.filter((node) => !reasonToSkip(node));
    const own = describeException(exception, { platform, eventHasOwnFrames, hasCause: causes.length > 0 });
    if (held.length === 0) return own;
    const skipped = held.flatMap((node) => {
      const reason = reasonToSkip(node);
      return reason ? ignoreAll(visit(node), reason) : [];
    });
    const wrapper = causes.length > 0 && isMereWrapper(exception);
    return [...(wrapper ? ignoreAll(own, 'only wraps other errors') : own), ...distinct(causes.map(visit)), ...skipped];
  };
  return visit(root);
}

/** An exception that names no parent is the cause of the one before it, or a member if the first is a group. */
function toTree(exceptions: Exception[]): Node | undefined {
  const nodes = exceptions.map((exception): Node => ({ exception, held: [] }));
  const byId = new Map<number | undefined, Node>();
  nodes.forEach((node, index) => {
    const { id, parentId, source } = node.exception.mechanism ?? {};
    const isUnderRoot = index > 0 && (source === 'separate' || nodes[0]?.exception.mechanism?.isGroup);
    // Only an earlier exception can be a parent, so no ids can make a cycle.
    (byId.get(parentId) ?? nodes[isUnderRoot ? 0 : index - 1])?.held.push(node);
    if (id !== undefined) byId.set(id, node);
  });
  return nodes[0];
}

function reasonToSkip({ exception: { mechanism } }: Node): string | undefined {
  if (mechanism?.source === 'separate') return 'another trace in the same text';
  const isSuppressed = mechanism?.source === 'suppressed' || mechanism?.type === 'suppressed';
  return isSuppressed ? 'suppressed while the real error was thrown' : undefined;
}

function hasOwnFrames(node: Node): boolean {
  return (
    node.exception.frames.some(({ inApp }) => inApp) || node.held.some((it) => !reasonToSkip(it) && hasOwnFrames(it))
  );
}

function isMereWrapper({ type = '', mechanism }: Exception): boolean {
  return mechanism?.isGroup === true || GROUP.test(type) || CARRIER.test(type);
}

/** Members fail in any order and number. */
function distinct(members: GroupingComponent[][]): GroupingComponent[] {
  const keyed = members.map((components) => ({ components, key: keyOf(components) }));
  keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  return keyed.flatMap(({ components, key }, index) =>
    key === keyed[index - 1]?.key ? ignoreAll(components, 'the same as another member of the group') : components,
  );
}
